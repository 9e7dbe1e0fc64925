(** The predator-prey model of Ackleh, Marshall and Heatherly (2000), with [M]
    prey and [N] predators:

      x_i' = x_i (a_i - b_i Y),   y_j' = y_j (d_j X - c_j),

    where X and Y are the totals. The dominant pair is prey [p] and predator [q]. *)

From LVCert Require Export Calculus.

(** If [u] and [v] respond to one quantity [z], and [v] stays under [U], then
    [u] is bounded by a power of [U] times an exponential. *)
Lemma ratio_bound t0 (u v z : R -> R) (power rate U : R) :
  0 <= power ->
  (forall t, t0 <= t ->
     grows_at v t (z t) /\ grows_at u t (power * z t - rate) /\ v t <= U) ->
  forall t, t0 <= t -> u t <= u t0 * Rpower (U / v t0) power * exp (- rate * (t - t0)).
Proof.
  intros Hpower G t Ht.
  assert (ln (u t) - power * ln (v t) <= ln (u t0) - power * ln (v t0) + - rate * (t - t0)).
  { apply (slope_bound (fun s => ln (u s) - power * ln (v s))
                       (fun s => power * z s - rate - power * z s)); [easy |].
    intros s [Hs _]. split; [| lra]. apply d_minus; [| apply d_scale]; now apply d_ln, G. }
  destruct (G t Ht) as ([Pv _] & [Pu _] & Under).
  destruct (G t0 (Rle_refl _)) as ([Pv0 _] & [Pu0 _] & _).
  pose proof (ln_le _ _ Pv Under). unfold Rpower.
  rewrite <- (exp_ln _ Pu), <- (exp_ln _ Pu0), <- !exp_plus, ln_div by lra. apply exp_le. nra.
Qed.

Section System.

Variables (M N : nat) (a b c d : nat -> R) (p q : nat).

(** * Statements *)

(** [x] and [y] are a positive solution from time [t0] on. *)
Definition predator_prey_solution (t0 : R) (x y : nat -> R -> R) : Prop :=
  forall t, t0 <= t ->
    (forall i, (i < M)%nat -> grows_at (x i) t (a i - b i * sum N (fun j => y j t))) /\
    (forall j, (j < N)%nat -> grows_at (y j) t (d j * sum M (fun i => x i t) - c j)).

(** The parameters are positive, and [p] and [q] have strictly the highest ratios. *)
Record dominant : Prop := {
  prey_exists : (p < M)%nat;
  predator_exists : (q < N)%nat;
  prey_positive : forall i, (i < M)%nat -> 0 < a i /\ 0 < b i;
  predator_positive : forall j, (j < N)%nat -> 0 < c j /\ 0 < d j;
  prey_dominant : forall i, (i < M)%nat -> i <> p -> a i / b i < a p / b p;
  predator_dominant : forall j, (j < N)%nat -> j <> q -> d j / c j < d q / c q }.

(** The paper's H = Gamma + Lambda + Phi + Psi. *)
Definition ackleh_H (x y : nat -> R -> R) (t : R) : R :=
  d q / b p * (x p t - c q / d q - c q / d q * ln (d q * x p t / c q))
  + (y q t - a p / b p - a p / b p * ln (b p * y q t / a p))
  + sum_except M p (fun i => d q / b i * x i t)
  + sum_except N q (fun j => c q / c j * y j t).

Definition ackleh_H' (x y : nat -> R -> R) (t : R) : R :=
  - d q * sum M (fun i => (a p / b p - a i / b i) * x i t)
  - c q * sum M (fun i => x i t) * sum N (fun j => (d q / c q - d j / c j) * y j t).

Definition prey_rate (k : nat) : R := b k * a p / b p - a k.
Definition predator_rate (k : nat) : R := c k - d k * c q / d q.

(** * Proofs *)

Hypothesis dominance : dominant.

(** One prey and one predator can rest at their equilibrium. *)
Lemma classical_equilibrium :
  M = 1%nat -> N = 1%nat ->
  forall t0, predator_prey_solution t0 (fun _ _ => c O / d O) (fun _ _ => a O / b O).
Proof.
  intros EM EN t0 t _. destruct (prey_positive dominance O), (predator_positive dominance O);
    try lia.
  rewrite EM, EN. unfold sum. split; intros i Hi; replace i with O by lia;
    (apply grows_at_const; [now apply Rdiv_lt_0_compat | field; lra]).
Qed.

Variables (t0 : R) (x y : nat -> R -> R).
Hypothesis solves : predator_prey_solution t0 x y.

Let Hp := prey_exists dominance.
Let Hq := predator_exists dominance.
Let a_pos i Hi := proj1 (prey_positive dominance i Hi).
Let b_pos i Hi := proj2 (prey_positive dominance i Hi).
Let c_pos j Hj := proj1 (predator_positive dominance j Hj).
Let d_pos j Hj := proj2 (predator_positive dominance j Hj).

Let x_pos i t : (i < M)%nat -> t0 <= t -> 0 < x i t.
Proof. intros Hi Ht. now apply (proj1 (solves t Ht)). Qed.

Let y_pos j t : (j < N)%nat -> t0 <= t -> 0 < y j t.
Proof. intros Hj Ht. now apply (proj2 (solves t Ht)). Qed.

Local Ltac positivity :=
  repeat (apply Rdiv_lt_0_compat || apply Rmult_lt_0_compat); solve [auto using exp_pos].
Local Ltac nonzero := repeat split; apply Rgt_not_eq, Rlt_gt; positivity.

Theorem ackleh_identity t : t0 <= t -> is_derive (ackleh_H x y) t (ackleh_H' x y t).
Proof.
  intros Ht. destruct (solves t Ht) as [Dx Dy]. unfold ackleh_H'.
  set (X := sum M (fun i => x i t)) in *. set (Y := sum N (fun j => y j t)) in *.
  apply (is_derive_ext (fun s =>
    sum M (fun i => d q / b i * x i s) + sum N (fun j => c q / c j * y j s)
    - c q / b p * (1 + ln (d q * x p s / c q)) - a p / b p * (1 + ln (b p * y q s / a p)))).
  { intros s. unfold ackleh_H. rewrite !sum_except_eq by easy. simpl. field. nonzero. }
  assert (forall u k l rate, 0 < k -> 0 < l -> grows_at u t rate ->
            is_derive (fun s => 1 + ln (k * u s / l)) t rate) as Dln.
  { intros u k l rate Hk Hl [P D]. eapply d_eq.
    - apply (d_chain (fun v => 1 + ln (k * v / l)) u _ _ (/ u t) D).
      auto_derive; [change (0 < k * u t / l); positivity | field; lra].
    - field. lra. }
  eapply d_eq.
  { apply d_minus; [apply d_minus; [apply d_plus |] |].
    - apply (d_sum M (fun i s => d q / b i * x i s)). intros i Hi. apply d_scale, (Dx i Hi).
    - apply (d_sum N (fun j s => c q / c j * y j s)). intros j Hj. apply d_scale, (Dy j Hj).
    - apply d_scale, Dln, Dx; auto.
    - apply d_scale, Dln, Dy; auto. }
  rewrite (sum_ext M _ (fun i => d q * (a p / b p - Y) * x i t
                                 - d q * ((a p / b p - a i / b i) * x i t)))
    by (intros; field; nonzero).
  rewrite (sum_ext N _ (fun j => (d q * X - c q) * y j t
                                 - c q * X * ((d q / c q - d j / c j) * y j t)))
    by (intros; field; nonzero).
  rewrite !sum_minus, !sum_scale. fold X Y. field. nonzero.
Qed.

Let prey_term_nonneg t i : t0 <= t -> (i < M)%nat -> 0 <= (a p / b p - a i / b i) * x i t.
Proof.
  intros Ht Hi. pose proof (x_pos i t Hi Ht). destruct (Nat.eq_dec i p) as [-> | Hne]; [lra |].
  pose proof (prey_dominant dominance i Hi Hne). nra.
Qed.

Let predator_term_nonneg t j : t0 <= t -> (j < N)%nat -> 0 <= (d q / c q - d j / c j) * y j t.
Proof.
  intros Ht Hj. pose proof (y_pos j t Hj Ht). destruct (Nat.eq_dec j q) as [-> | Hne]; [lra |].
  pose proof (predator_dominant dominance j Hj Hne). nra.
Qed.

Lemma ackleh_H'_sign t :
  t0 <= t -> ackleh_H' x y t <= 0 /\ ((2 < M + N)%nat -> ackleh_H' x y t < 0).
Proof.
  intros Ht. unfold ackleh_H'.
  pose proof (fun i => prey_term_nonneg t i Ht) as Prey.
  pose proof (fun j => predator_term_nonneg t j Ht) as Predator.
  pose proof (sum_nonneg _ _ Prey). pose proof (sum_nonneg _ _ Predator). pose proof (d_pos q Hq).
  assert (0 < c q * sum M (fun i => x i t)).
  { apply Rmult_lt_0_compat; [auto |]. apply Rlt_le_trans with (x p t); [auto |].
    apply (sum_term M (fun i => x i t)); auto using Rlt_le. }
  split; [nra |]. intros Many. destruct (Nat.lt_ge_cases 1 M).
  - destruct (skip_spec M p 0) as [Hk Hne]; [lia |].
    pose proof (sum_term _ _ _ Prey Hk). pose proof (prey_dominant dominance _ Hk Hne).
    pose proof (x_pos _ t Hk Ht). cbv beta in *.
    assert (0 < sum M (fun i => (a p / b p - a i / b i) * x i t)); nra.
  - destruct (skip_spec N q 0) as [Hk Hne]; [lia |].
    pose proof (sum_term _ _ _ Predator Hk). pose proof (predator_dominant dominance _ Hk Hne).
    pose proof (y_pos _ t Hk Ht). cbv beta in *.
    assert (0 < sum N (fun j => (d q / c q - d j / c j) * y j t)); nra.
Qed.

(** Lemma 3.1, corrected: H' <= 0, and so H never rises. *)
Theorem ackleh_3_1_corrected t :
  t0 <= t ->
  (exists slope, is_derive (ackleh_H x y) t slope /\ slope <= 0) /\
  ackleh_H x y t <= ackleh_H x y t0.
Proof.
  intros Ht. split; [eexists; split; [now apply ackleh_identity | now apply ackleh_H'_sign] |].
  enough (ackleh_H x y t <= ackleh_H x y t0 + 0 * (t - t0)) by lra.
  apply (slope_bound _ (ackleh_H' x y)); [easy |]. intros s [Hs _].
  split; [now apply ackleh_identity | now apply ackleh_H'_sign].
Qed.

(** Lemma 3.1 as printed holds once there is a third species. *)
Theorem ackleh_3_1_strict t :
  (2 < M + N)%nat -> t0 <= t -> exists slope, is_derive (ackleh_H x y) t slope /\ slope < 0.
Proof. intros Many Ht. eexists. split; [now apply ackleh_identity | now apply ackleh_H'_sign]. Qed.

(** With one prey and one predator, H' = 0 along every solution. *)
Theorem ackleh_classical t : M = 1%nat -> N = 1%nat -> t0 <= t -> is_derive (ackleh_H x y) t 0.
Proof.
  intros EM EN Ht. eapply d_eq; [now apply ackleh_identity |]. unfold ackleh_H'.
  replace p with O by lia. replace q with O by lia. rewrite EM, EN. unfold sum. ring.
Qed.

(** Each term of H is non-negative, and so is at most [ackleh_H x y t0]. *)
Lemma ackleh_terms t (H0 := ackleh_H x y t0) :
  t0 <= t ->
  c q / b p * well (d q * x p t / c q) <= H0 /\ a p / b p * well (b p * y q t / a p) <= H0 /\
  (forall i, (i < M)%nat -> i <> p -> d q / b i * x i t <= H0) /\
  (forall j, (j < N)%nat -> j <> q -> c q / c j * y j t <= H0).
Proof.
  intros Ht. destruct (ackleh_3_1_corrected t Ht) as [_ Falls]. fold H0 in Falls.
  assert (ackleh_H x y t
          = c q / b p * well (d q * x p t / c q) + a p / b p * well (b p * y q t / a p)
            + sum_except M p (fun i => d q / b i * x i t)
            + sum_except N q (fun j => c q / c j * y j t))
    by (unfold ackleh_H, well; field; nonzero).
  assert (0 <= c q / b p * well (d q * x p t / c q))
    by (apply Rmult_le_pos; [left | apply well_nonneg]; positivity).
  assert (0 <= a p / b p * well (b p * y q t / a p))
    by (apply Rmult_le_pos; [left | apply well_nonneg]; positivity).
  assert (forall i, (i < M)%nat -> i <> p -> 0 <= d q / b i * x i t) as Phi
    by (intros; left; positivity).
  assert (forall j, (j < N)%nat -> j <> q -> 0 <= c q / c j * y j t) as Psi
    by (intros; left; positivity).
  pose proof (sum_except_nonneg _ _ _ Phi). pose proof (sum_except_nonneg _ _ _ Psi).
  repeat split; try lra; intros k Hk Hne.
  - pose proof (sum_except_term _ _ _ k Phi Hp Hk Hne). cbv beta in *. lra.
  - pose proof (sum_except_term _ _ _ k Psi Hq Hk Hne). cbv beta in *. lra.
Qed.

Lemma confined (u : R -> R) w k l h :
  0 < w -> 0 < k -> 0 < l ->
  (forall t, t0 <= t -> 0 < u t /\ w * well (k * u t / l) <= h) ->
  exists low high, 0 < low /\ forall t, t0 <= t -> low <= u t <= high.
Proof.
  intros Hw Hk Hl B. assert (0 < l / k) by positivity.
  exists (l / k * exp (- 1 - h / w)), (l / k * (2 * (h / w + 1))). split; [positivity |].
  intros t [P L]%B. destruct (well_confines (k * u t / l) (h / w)); [positivity | |].
  - apply Rle_div_r; lra.
  - replace (u t) with (l / k * (k * u t / l)) by (field; lra). nra.
Qed.

(** Corollary 3.2: every species is bounded, and the dominant pair stays away from 0. *)
Theorem ackleh_3_2 :
  exists U delta, 0 < delta /\ forall t, t0 <= t ->
    (forall i, (i < M)%nat -> x i t <= U) /\ (forall j, (j < N)%nat -> y j t <= U) /\
    delta <= x p t /\ delta <= y q t.
Proof.
  set (H0 := ackleh_H x y t0).
  destruct (confined (x p) (c q / b p) (d q) (c q) H0) as (xlow & xhigh & Hxlow & Bx);
    [positivity.. | split; [auto | now apply ackleh_terms] |].
  destruct (confined (y q) (a p / b p) (b p) (a p) H0) as (ylow & yhigh & Hylow & By);
    [positivity.. | split; [auto | now apply ackleh_terms] |].
  destruct (common_bound M (fun i U => forall t, t0 <= t -> x i t <= U)) as (U & HU & BU).
  { intros i U V L B t Ht%B. lra. }
  { intros i Hi. destruct (Nat.eq_dec i p) as [-> |]; [exists xhigh; apply Bx |].
    exists (H0 / (d q / b i)). intros t Ht. apply Rle_div_r; [apply Rlt_gt; positivity |].
    rewrite Rmult_comm. now apply ackleh_terms. }
  destruct (common_bound N (fun j V => forall t, t0 <= t -> y j t <= V)) as (V & HV & BV).
  { intros j V W L B t Ht%B. lra. }
  { intros j Hj. destruct (Nat.eq_dec j q) as [-> |]; [exists yhigh; apply By |].
    exists (H0 / (c q / c j)). intros t Ht. apply Rle_div_r; [apply Rlt_gt; positivity |].
    rewrite Rmult_comm. now apply ackleh_terms. }
  exists (U + V), (Rmin xlow ylow). split; [now apply Rmin_glb_lt |]. intros t Ht.
  pose proof (Rmin_l xlow ylow). pose proof (Rmin_r xlow ylow).
  specialize (Bx t Ht). specialize (By t Ht). repeat split; try lra; intros k Hk.
  - specialize (BU k Hk t Ht). lra.
  - specialize (BV k Hk t Ht). lra.
Qed.

(** The explicit bounds, from any bound [U] of the dominant species. *)
Theorem ackleh_prey_bound k U :
  (k < M)%nat -> (forall t, t0 <= t -> x p t <= U) -> forall t, t0 <= t ->
  x k t <= x k t0 * Rpower (U / x p t0) (b k / b p) * exp (- prey_rate k * (t - t0)).
Proof.
  intros Hk B. apply (ratio_bound t0 _ _ (fun t => a p - b p * sum N (fun j => y j t)));
    [left; positivity |].
  intros t Ht. destruct (solves t Ht) as [Dx _]. split; [auto | split; [| auto]].
  eapply grows_at_eq; [auto |]. unfold prey_rate. field. nonzero.
Qed.

Theorem ackleh_predator_bound k U :
  (k < N)%nat -> (forall t, t0 <= t -> y q t <= U) -> forall t, t0 <= t ->
  y k t <= y k t0 * Rpower (U / y q t0) (d k / d q) * exp (- predator_rate k * (t - t0)).
Proof.
  intros Hk B. apply (ratio_bound t0 _ _ (fun t => d q * sum M (fun i => x i t) - c q));
    [left; positivity |].
  intros t Ht. destruct (solves t Ht) as [_ Dy]. split; [auto | split; [| auto]].
  eapply grows_at_eq; [auto |]. unfold predator_rate. field. nonzero.
Qed.

(** Theorem 3.3, with rates: all but the dominant pair die out exponentially. *)
Theorem ackleh_3_3 :
  (forall k, (k < M)%nat -> k <> p -> dies_out t0 (x k) (prey_rate k)) /\
  (forall k, (k < N)%nat -> k <> q -> dies_out t0 (y k) (predator_rate k)).
Proof.
  destruct ackleh_3_2 as (U & delta & _ & B). split; intros k Hk Hne; split.
  - pose proof (prey_dominant dominance k Hk Hne). pose proof (b_pos k Hk).
    replace (prey_rate k) with (b k * (a p / b p - a k / b k)); [nra |].
    unfold prey_rate. field. nonzero.
  - eexists. apply (ackleh_prey_bound k U Hk). intros t Ht. now apply (proj1 (B t Ht)).
  - pose proof (predator_dominant dominance k Hk Hne).
    assert (0 < c k * c q / d q) by positivity.
    replace (predator_rate k) with (c k * c q / d q * (d q / c q - d k / c k)); [nra |].
    unfold predator_rate. field. nonzero.
  - eexists. apply (ackleh_predator_bound k U Hk). intros t Ht. now apply (proj2 (B t Ht)).
Qed.

End System.
