(** Differential inequalities on a half-line, and what they say about limits. *)

From Coq Require Import Classical.
From LVCert Require Export Sums.

(* Coquelicot takes [[x]] for a tuple, and we need it for a list. Coq would warn of that
   change, and of one of Coquelicot's coercions, in each file that loads this one. *)
Global Set Warnings "-ambiguous-paths,-notation-overridden".
From Coquelicot Require Export Coquelicot.
Notation "[ x , .. , y ]" := (cons x .. (cons y nil) ..) (only parsing).
Open Scope R_scope.

(** * The words that the theorems use *)

(** At time [t], [u] is positive and [u' = u * rate]. *)
Definition grows_at (u : R -> R) (t rate : R) : Prop :=
  0 < u t /\ is_derive u t (u t * rate).

(** [f t] tends to [l] as [t] tends to infinity. *)
Definition tends_to (f : R -> R) (l : R) : Prop := is_lim f p_infty l.

(** From [t0] on, [u] lies under an exponential that falls at the positive [rate]. *)
Definition dies_out (t0 : R) (u : R -> R) (rate : R) : Prop :=
  0 < rate /\ exists K, forall t, t0 <= t -> u t <= K * exp (- rate * (t - t0)).

(** * Derivatives

    Coquelicot's rules, stated for real functions so that [apply] matches them. *)

Lemma d_eq (f : R -> R) (t a b : R) : is_derive f t a -> a = b -> is_derive f t b.
Proof. now intros ? <-. Qed.

Lemma d_const (k t : R) : is_derive (fun _ : R => k) t 0.
Proof. exact (is_derive_const k t). Qed.

Lemma d_plus (f g : R -> R) (t a b : R) :
  is_derive f t a -> is_derive g t b -> is_derive (fun s => f s + g s) t (a + b).
Proof. exact (is_derive_plus f g t a b). Qed.

Lemma d_minus (f g : R -> R) (t a b : R) :
  is_derive f t a -> is_derive g t b -> is_derive (fun s => f s - g s) t (a - b).
Proof. exact (is_derive_minus f g t a b). Qed.

Lemma d_opp (f : R -> R) (t a : R) : is_derive f t a -> is_derive (fun s => - f s) t (- a).
Proof. exact (is_derive_opp f t a). Qed.

Lemma d_scale (k : R) (f : R -> R) (t a : R) :
  is_derive f t a -> is_derive (fun s => k * f s) t (k * a).
Proof. exact (is_derive_scal f t k a). Qed.

Lemma d_chain (g f : R -> R) (t a b : R) :
  is_derive f t a -> is_derive g (f t) b -> is_derive (fun s => g (f s)) t (a * b).
Proof. intros Df Dg. exact (is_derive_comp g f t b a Dg Df). Qed.

Lemma d_sum n (f : nat -> R -> R) (df : nat -> R) (t : R) :
  (forall i, (i < n)%nat -> is_derive (f i) t (df i)) ->
  is_derive (fun s => sum n (fun i => f i s)) t (sum n df).
Proof.
  induction n; intros D; [apply (d_const 0) |]. rewrite sum_S.
  apply (is_derive_ext (fun s => sum n (fun i => f i s) + f n s)).
  - intros s. now rewrite sum_S.
  - apply d_plus; auto.
Qed.

Lemma d_ln u t rate : grows_at u t rate -> is_derive (fun s => ln (u s)) t rate.
Proof.
  intros [P D]. eapply d_eq; [exact (d_chain ln u _ _ _ D (is_derive_ln _ P)) | field; lra].
Qed.

Lemma grows_at_eq u t a b : grows_at u t a -> a = b -> grows_at u t b.
Proof. now intros ? <-. Qed.

Lemma grows_at_const k t rate : 0 < k -> rate = 0 -> grows_at (fun _ => k) t rate.
Proof. intros P ->. split; [easy |]. rewrite Rmult_0_r. apply d_const. Qed.

(** * Comparison *)

Lemma exp_le a b : a <= b -> exp a <= exp b.
Proof. intros [L | ->]; [left; now apply exp_increasing | lra]. Qed.

Lemma ln_le_pred s : 0 < s -> ln s <= s - 1.
Proof. intros P. pose proof (exp_ineq1_le (ln s)) as E. rewrite exp_ln in E; lra. Qed.

(** Volterra's Lyapunov function, with its minimum at 1. *)
Definition well (s : R) : R := s - 1 - ln s.

Lemma well_nonneg s : 0 < s -> 0 <= well s.
Proof. intros P%ln_le_pred. unfold well. lra. Qed.

Lemma well_confines s h : 0 < s -> well s <= h -> exp (- 1 - h) <= s <= 2 * (h + 1).
Proof.
  unfold well. intros P L. split.
  - rewrite <- (exp_ln s P) at 1. apply exp_le. lra.
  - pose proof (ln_le_pred 2). pose proof (ln_le_pred (s / 2)). rewrite ln_div in *; lra.
Qed.

Lemma well_small xe x : 0 < xe -> 0 < x -> x * (xe * well (x / xe)) <= (x - xe) ^ 2.
Proof.
  intros He Hx. pose proof (ln_le_pred (xe / x) (Rdiv_lt_0_compat _ _ He Hx)).
  unfold well. rewrite ln_div in * by easy.
  replace ((x - xe) ^ 2) with (x * (xe * (x / xe - 1 + (xe / x - 1)))) by (field; lra).
  do 2 (apply Rmult_le_compat_l; [lra |]). lra.
Qed.

Lemma slope_bound (f df : R -> R) t0 t k :
  t0 <= t -> (forall s, t0 <= s <= t -> is_derive f s (df s) /\ df s <= k) ->
  f t <= f t0 + k * (t - t0).
Proof.
  intros Ht D. destruct (MVT_gen f t0 t df) as (s & Hs & E);
    rewrite ?Rmin_left, ?Rmax_right in * by easy.
  - intros s Hs. apply D; lra.
  - intros s Hs. apply continuity_pt_filterlim, (ex_derive_continuous f).
    exists (df s). now apply D.
  - destruct (D s Hs). nra.
Qed.

Lemma d_ramp_squared x : is_derive (fun y => Rmax y 0 ^ 2) x (2 * Rmax x 0).
Proof.
  apply is_derive_Reals. intros eps Heps. exists (mkposreal eps Heps). simpl. intros h Hh Small.
  apply Rle_lt_trans with (2 := Small).
  set (error := Rmax (x + h) 0 ^ 2 - Rmax x 0 ^ 2 - 2 * Rmax x 0 * h).
  assert (0 <= error <= h * h) by (unfold error, Rmax; do 2 destruct Rle_dec; nra).
  match goal with |- Rabs ?e <= _ => replace e with (error / h) by (unfold error; now field) end.
  rewrite Rabs_div, (Rabs_pos_eq error) by easy.
  apply Rle_div_l; [now apply Rabs_pos_lt |]. rewrite <- Rabs_mult, Rabs_pos_eq; lra.
Qed.

(** A function cannot cross a level above which it does not rise. *)
Lemma barrier (f df : R -> R) t0 M :
  (forall t, t0 <= t -> is_derive f t (df t) /\ (M < f t -> df t <= 0)) ->
  f t0 <= M -> forall t, t0 <= t -> f t <= M.
Proof.
  intros D Start t Ht.
  assert (Rmax (f t - M) 0 ^ 2 <= Rmax (f t0 - M) 0 ^ 2 + 0 * (t - t0)) as L.
  { apply (slope_bound (fun s => Rmax (f s - M) 0 ^ 2)
                       (fun s => (df s - 0) * (2 * Rmax (f s - M) 0))); [easy |].
    intros s [Hs _]. destruct (D s Hs) as [Ds Sign]. split.
    - apply (d_chain (fun y => Rmax y 0 ^ 2) (fun s => f s - M)); [| apply d_ramp_squared].
      apply d_minus; [easy | apply d_const].
    - unfold Rmax. destruct Rle_dec; [lra |]. assert (df s <= 0) by (apply Sign; lra). nra. }
  revert L. unfold Rmax. do 2 destruct Rle_dec; nra.
Qed.

Definition in_the_end (P : R -> Prop) : Prop := exists T, forall t, T <= t -> P t.

Lemma in_the_end_and (P Q : R -> Prop) :
  in_the_end P -> in_the_end Q -> in_the_end (fun t => P t /\ Q t).
Proof.
  intros [S HS] [T HT]. exists (Rmax S T). pose proof (Rmax_l S T). pose proof (Rmax_r S T).
  intros t Ht. split; [apply HS | apply HT]; lra.
Qed.

Lemma in_the_end_from t0 (P Q : R -> Prop) :
  in_the_end P -> (forall t, t0 <= t -> P t -> Q t) -> in_the_end Q.
Proof.
  intros HP Imp. destruct (in_the_end_and (Rle t0) P) as [T HT]; [now exists t0 | easy |].
  exists T. intros t Ht. now apply Imp; apply HT.
Qed.

(** A function that falls steadily above a level ends up under it. *)
Lemma sinks_below (f df : R -> R) M speed :
  0 < speed ->
  in_the_end (fun t => is_derive f t (df t) /\ (M < f t -> df t <= - speed)) ->
  in_the_end (fun t => f t <= M).
Proof.
  intros Hspeed [T D].
  destruct (classic (exists S, T <= S /\ f S <= M)) as [(S & HS & Under) | Never].
  - exists S. apply (barrier f df); [| easy]. intros t Ht.
    destruct (D t) as [Dt Sign]; [lra |]. split; [easy | intros L%Sign; lra].
  - exfalso. assert (forall t, T <= t -> M < f t) as Above.
    { intros t Ht. apply Rnot_le_lt. eauto. }
    pose proof (Above T (Rle_refl T)). set (wait := (f T - M) / speed).
    assert (0 < wait) by (apply Rdiv_lt_0_compat; lra).
    assert (speed * wait = f T - M) by (unfold wait; field; lra).
    assert (f (T + wait) <= f T + - speed * (T + wait - T)).
    { apply (slope_bound f df); [lra |]. intros s [Hs _]. destruct (D s Hs); auto. }
    assert (M < f (T + wait)) by (apply Above; lra). lra.
Qed.

(** * Limits *)

Lemma tends_to_iff f l :
  tends_to f l <-> forall eps, 0 < eps -> in_the_end (fun t => l - eps <= f t <= l + eps).
Proof.
  unfold tends_to. rewrite <- is_lim_spec. split.
  - intros L eps Heps. destruct (L (mkposreal eps Heps)) as [T HT]. exists (T + 1).
    intros t Ht. apply Rabs_le_between', Rlt_le, HT. lra.
  - intros L [eps Heps]. destruct (L (eps / 2)) as [T HT]; [lra |]. exists T. simpl.
    intros t Ht%Rlt_le%HT. apply Rabs_lt_between'. lra.
Qed.

Lemma tends_to_eq f a b : tends_to f a -> a = b -> tends_to f b.
Proof. now intros ? <-. Qed.

Lemma tends_to_unique f a b : tends_to f a -> tends_to f b -> a = b.
Proof. intros A%is_lim_unique B%is_lim_unique. congruence. Qed.

Lemma tends_to_const k : tends_to (fun _ => k) k.
Proof. apply is_lim_const. Qed.

Lemma tends_to_plus f g a b : tends_to f a -> tends_to g b -> tends_to (fun t => f t + g t) (a + b).
Proof. apply is_lim_plus'. Qed.

Lemma tends_to_minus f g a b :
  tends_to f a -> tends_to g b -> tends_to (fun t => f t - g t) (a - b).
Proof. apply is_lim_minus'. Qed.

Lemma tends_to_scale k f a : tends_to f a -> tends_to (fun t => k * f t) (k * a).
Proof. exact (is_lim_scal_l f k p_infty a). Qed.

Lemma tends_to_sum_0 n (f : nat -> R -> R) :
  (forall i, (i < n)%nat -> tends_to (f i) 0) -> tends_to (fun t => sum n (fun i => f i t)) 0.
Proof.
  induction n; intros L; [apply (tends_to_const 0) |].
  apply (is_lim_ext (fun t => sum n (fun i => f i t) + f n t)); [intros; now rewrite sum_S |].
  apply (tends_to_eq _ (0 + 0)); [apply tends_to_plus; auto | ring].
Qed.

(** * Equations in one variable *)

Lemma logistic_bounded t0 u (rate : R -> R) b c :
  0 < c -> (forall t, t0 <= t -> grows_at u t (rate t) /\ rate t <= b - c * u t) ->
  forall t, t0 <= t -> u t <= Rmax (u t0) (b / c).
Proof.
  intros Hc G. apply (barrier u (fun t => u t * rate t)); [| apply Rmax_l].
  intros t Ht. destruct (G t Ht) as [[P D] L]. split; [easy |].
  intros [_ Above%Rlt_div_l]%Rmax_Rlt; nra.
Qed.

(** The logistic equation follows its growth rate to the limit. *)
Lemma logistic_limit t0 u (r : R -> R) rho c :
  0 < c -> (forall t, t0 <= t -> grows_at u t (r t - c * u t)) ->
  tends_to r rho -> tends_to u (Rmax rho 0 / c).
Proof.
  intros Hc G L. rewrite tends_to_iff in *. intros eps Heps. set (l := Rmax rho 0 / c).
  assert (c * l = Rmax rho 0) as El by (unfold l; field; lra).
  pose proof (Rmax_l rho 0). pose proof (Rmax_r rho 0). assert (0 <= l) by nra.
  assert (0 < c * eps / 2) as Hspeed by nra. specialize (L _ Hspeed).
  assert (forall t, t0 <= t -> 0 < u t) as P by apply G.
  apply in_the_end_and.
  - destruct (Rle_lt_dec l eps). { exists t0. intros t Ht%P. lra. }
    assert (c * l = rho) by (revert El; unfold Rmax; destruct Rle_dec; nra).
    apply (in_the_end_from t0 (fun t => - ln (u t) <= - ln (l - eps))).
    + apply (sinks_below _ (fun t => - (r t - c * u t)) _ _ Hspeed), (in_the_end_from t0 _ _ L).
      intros t Ht Near. split; [now apply d_opp, d_ln, G |]. intros Under.
      assert (u t < l - eps) by (apply ln_lt_inv; auto; lra). nra.
    + intros t Ht%P Over. apply Rnot_lt_le. intros Under%ln_increasing; lra.
  - apply (in_the_end_from t0 (fun t => ln (u t) <= ln (l + eps))).
    + apply (sinks_below _ (fun t => r t - c * u t) _ _ Hspeed), (in_the_end_from t0 _ _ L).
      intros t Ht Near. split; [now apply d_ln, G |].
      intros Over%ln_lt_inv; auto; nra.
    + intros t Ht%P Under. apply Rnot_lt_le. intros Over%ln_increasing; lra.
Qed.

(** So does a linear equation follow its source. *)
Lemma linear_limit t0 (u source : R -> R) s L :
  0 < L -> (forall t, t0 <= t -> is_derive u t (source t - L * u t)) ->
  tends_to source s -> tends_to u (s / L).
Proof.
  intros HL D Lim. rewrite tends_to_iff in *. intros eps Heps. set (l := s / L).
  assert (L * l = s) by (unfold l; field; lra).
  assert (0 < L * eps / 2) as Hspeed by nra. specialize (Lim _ Hspeed).
  apply in_the_end_and.
  - apply (in_the_end_from t0 (fun t => - u t <= - (l - eps))); [| intros; lra].
    apply (sinks_below _ (fun t => - (source t - L * u t)) _ _ Hspeed),
      (in_the_end_from t0 _ _ Lim).
    intros t Ht Near. split; [now apply d_opp, D | nra].
  - apply (sinks_below _ (fun t => source t - L * u t) _ _ Hspeed), (in_the_end_from t0 _ _ Lim).
    intros t Ht Near. split; [now apply D | nra].
Qed.

(** * Exponential decay *)

Lemma dies_out_nonneg t0 u rate :
  dies_out t0 u rate -> exists K, 0 < K /\ forall t, t0 <= t -> u t <= K * exp (- rate * (t - t0)).
Proof.
  intros (_ & K & B). pose proof (Rmax_l K 1). pose proof (Rmax_r K 1).
  exists (Rmax K 1). split; [lra |]. intros t Ht%B. pose proof (exp_pos (- rate * (t - t0))). nra.
Qed.

Lemma dies_out_slower t0 u fast slow : dies_out t0 u fast -> 0 < slow <= fast -> dies_out t0 u slow.
Proof.
  intros (K & HK & B)%dies_out_nonneg Hslow. split; [easy |]. exists K. intros t Ht.
  apply Rle_trans with (1 := B t Ht), Rmult_le_compat_l, exp_le; nra.
Qed.

Lemma dies_out_tends_to_0 t0 u rate :
  (forall t, t0 <= t -> 0 < u t) -> dies_out t0 u rate -> tends_to u 0.
Proof.
  intros P D. pose proof (proj1 D). apply dies_out_nonneg in D as (K & HK & B).
  apply tends_to_iff. intros eps Heps.
  apply (in_the_end_from t0 (Rle (t0 - ln (eps / K) / rate)));
    [now eexists; intros t Ht; exact Ht |].
  intros t Ht Late. specialize (P t Ht). specialize (B t Ht).
  assert (exp (- rate * (t - t0)) <= eps / K) as Small%Rle_div_r; [| lra | easy].
  rewrite <- (exp_ln (eps / K)) by now apply Rdiv_lt_0_compat. apply exp_le.
  assert (t0 - t <= ln (eps / K) / rate) as L%Rle_div_r; lra.
Qed.

Lemma dies_out_by_ln t0 u rate C :
  0 < rate -> (forall t, t0 <= t -> 0 < u t /\ ln (u t) <= C - rate * (t - t0)) ->
  dies_out t0 u rate.
Proof.
  intros Hrate B. split; [easy |]. exists (exp C). intros t [P L]%B.
  rewrite <- exp_plus, <- (exp_ln (u t)) by easy. apply exp_le. lra.
Qed.

(** [g] is at most exponentially small, at some rate. *)
Definition fades (t0 : R) (g : R -> R) : Prop := exists rate, dies_out t0 g rate.

Lemma fades_nonpositive t0 g : (forall t, t0 <= t -> g t <= 0) -> fades t0 g.
Proof. intros N. exists 1. split; [lra |]. exists 0. intros t Ht%N. lra. Qed.

Lemma fades_scale t0 k g : 0 <= k -> fades t0 g -> fades t0 (fun t => k * g t).
Proof.
  intros Hk (rate & Hrate & K & B). exists rate. split; [easy |].
  exists (k * K). intros t Ht%B. nra.
Qed.

Lemma fades_sum t0 n (g : nat -> R -> R) :
  (forall i, (i < n)%nat -> fades t0 (g i)) -> fades t0 (fun t => sum n (fun i => g i t)).
Proof.
  induction n; intros F. { apply fades_nonpositive. intros. rewrite sum_0. lra. }
  destruct IHn as [r Dr]; [auto |]. destruct (F n) as [s Ds]; [auto |].
  assert (0 < Rmin r s) by (apply Rmin_glb_lt; [apply Dr | apply Ds]).
  destruct (dies_out_slower _ _ _ (Rmin r s) Dr) as (_ & K & BK); [auto using Rmin_l |].
  destruct (dies_out_slower _ _ _ (Rmin r s) Ds) as (_ & L & BL); [auto using Rmin_r |].
  exists (Rmin r s). split; [easy |]. exists (K + L). intros t Ht. rewrite sum_S.
  specialize (BK t Ht). specialize (BL t Ht). lra.
Qed.

(** A fading term in the slope changes the function by a bounded amount. *)
Lemma slope_bound_fading t0 (f g : R -> R) rate :
  (forall t, t0 <= t -> is_derive f t (g t - rate)) -> fades t0 g ->
  exists C, forall t, t0 <= t -> f t <= C - rate * (t - t0).
Proof.
  intros D [r F]. pose proof (proj1 F). apply dies_out_nonneg in F as (K & HK & B).
  set (tail := fun t => K / r * exp (- r * (t - t0))).
  exists (f t0 + tail t0). intros t Ht.
  assert (0 < tail t) by (apply Rmult_lt_0_compat; [now apply Rdiv_lt_0_compat | apply exp_pos]).
  enough (f t + tail t <= f t0 + tail t0 + - rate * (t - t0)) by lra.
  apply (slope_bound (fun s => f s + tail s)
                     (fun s => g s - rate + - K * exp (- r * (s - t0)))); [easy |].
  intros s [Hs _]. split; [| specialize (B s Hs); lra].
  apply d_plus; [auto |]. unfold tail. auto_derive; [easy | unfold Rminus; field; lra].
Qed.
