(** Picard's theorem for bounded Lipschitz fields. The theorems about solutions
    do not use it. It shows that they are about something, and supplies the
    solutions of the counterexamples that have no closed form. *)

From LVCert Require Export Calculus.

Lemma growth_bound (f df : R -> R) C k :
  0 <= C -> f 0 = 0 ->
  (forall s, is_derive f s (df s) /\ Rabs (df s) <= C * k * exp (k * Rabs s)) ->
  forall t, Rabs (f t) <= C * exp (k * Rabs t).
Proof.
  intros HC Start D.
  assert (forall sign way t, Rabs sign = 1 -> Rabs way = 1 -> 0 <= t ->
            sign * f (way * t) <= C * exp (k * t)) as Side.
  { intros sign way t Hsign Hway Ht.
    enough (sign * f (way * t) - C * exp (k * t)
            <= sign * f (way * 0) - C * exp (k * 0) + 0 * (t - 0))
      as L by (rewrite !Rmult_0_r, Start, exp_0 in L; lra).
    apply (slope_bound (fun s => sign * f (way * s) - C * exp (k * s))
                       (fun s => sign * (way * df (way * s)) - C * k * exp (k * s))); [easy |].
    intros s [Hs _]. destruct (D (way * s)) as [Ds L]. split.
    - apply d_minus; [apply d_scale, (d_chain f (fun s => way * s)); [| easy] |];
        auto_derive; (easy || ring).
    - pose proof (Rle_abs (sign * (way * df (way * s)))) as A.
      rewrite !Rabs_mult, ?Hsign, Hway, ?(Rabs_pos_eq s Hs), !Rmult_1_l in *. lra. }
  assert (Rabs (-1) = 1) as Back by (rewrite Rabs_left; lra). pose proof Rabs_R1 as Forth.
  intros t. assert (exists way, Rabs way = 1 /\ t = way * Rabs t) as (way & Hway & E).
  { unfold Rabs at 2. destruct Rcase_abs; [exists (-1) | exists 1]; split; lra. }
  pose proof (Side 1 way _ Forth Hway (Rabs_pos t)).
  pose proof (Side (-1) way _ Back Hway (Rabs_pos t)).
  rewrite <- E in *. apply Rabs_le. lra.
Qed.

Lemma halving_limit (u : nat -> R) C :
  (forall k, Rabs (u (S k) - u k) <= C * (/ 2) ^ k / 2) ->
  {l | forall k, Rabs (l - u k) <= C * (/ 2) ^ k}.
Proof.
  intros Step. set (low := fun k => u k - C * (/ 2) ^ k).
  set (high := fun k => u k + C * (/ 2) ^ k).
  assert (forall j k, (j <= k)%nat -> low j <= low k /\ high k <= high j) as Nested.
  { induction 1 as [| k]; [lra |]. specialize (Step k). apply Rabs_le_between in Step.
    unfold low, high in *. simpl. lra. }
  assert (forall j k, low j <= high k) as Ordered.
  { intros j k. destruct (Nested j (j + k)%nat), (Nested k (j + k)%nat); try lia.
    specialize (Step (j + k)%nat). apply Rabs_le_between in Step. unfold low, high in *. lra. }
  destruct (completeness (fun r => exists k, r = low k)) as (l & Upper & Least).
  - exists (high O). now intros r [k ->].
  - now exists (low O), O.
  - exists l. intros k. apply Rabs_le_between'. split; [apply Upper; now exists k |].
    apply (Least (high k)). now intros r [j ->].
Qed.

Lemma halving_le a b C : (forall k, a <= b + C * (/ 2) ^ k) -> a <= b.
Proof.
  intros L. rewrite <- (Rplus_0_r b), <- (Rmult_0_r C).
  apply (is_lim_seq_le _ _ a (b + C * 0) L (is_lim_seq_const a)).
  apply is_lim_seq_plus'; [apply is_lim_seq_const |].
  apply (is_lim_seq_scal_l _ C 0), is_lim_seq_geom. rewrite Rabs_pos_eq; lra.
Qed.

(** [K] bounds [f], and is a Lipschitz constant for it in the maximum norm. *)
Definition regular (n : nat) (f : (nat -> R) -> R) (K : R) : Prop :=
  (forall z, Rabs (f z) <= K) /\
  forall z w e, 0 <= e -> (forall j, (j < n)%nat -> Rabs (z j - w j) <= e) ->
    Rabs (f z - f w) <= K * e.

Section Iteration.

Variables (n : nat) (F : nat -> (nat -> R) -> R) (K : R) (start : nat -> R).
Hypothesis K_pos : 0 < K.
Hypothesis F_regular : forall i, (i < n)%nat -> regular n (F i) K.

Let slow (z : nat -> R -> R) :=
  forall i s t, (i < n)%nat -> Rabs (z i s - z i t) <= K * Rabs (s - t).
Let weight t := exp (2 * K * Rabs t).
Let near C (z w : nat -> R -> R) := forall i t, (i < n)%nat -> Rabs (z i t - w i t) <= C * weight t.
Let step (z : nat -> R -> R) i t := start i + RInt (fun s => F i (fun j => z j s)) 0 t.

Let step_start z i : step z i 0 = start i.
Proof. unfold step. rewrite RInt_point. apply Rplus_0_r. Qed.

Let step_derive z i t : slow z -> (i < n)%nat -> is_derive (step z i) t (F i (fun j => z j t)).
Proof.
  intros Slow Hi. set (f := fun s => F i (fun j => z j s)).
  assert (forall s, continuous f s) as Continuous.
  { intros s. apply continuity_pt_filterlim. intros eps Heps. exists (eps / (K * K)).
    split; [apply Rdiv_lt_0_compat; nra |]. simpl. unfold R_dist.
    intros r [_ Close%Rlt_div_r]; [| nra].
    apply Rle_lt_trans with (K * (K * Rabs (r - s))); [| lra].
    apply (F_regular i Hi); [pose proof (Rabs_pos (r - s)); nra | auto]. }
  eapply d_eq; [apply d_plus; [apply d_const |] | apply Rplus_0_l].
  apply (is_derive_RInt f (RInt f 0) 0); [| easy]. apply filter_forall. intros r.
  apply (RInt_correct f), (ex_RInt_continuous f). auto.
Qed.

Let step_slow z : slow z -> slow (step z).
Proof.
  intros Slow i s t Hi. apply (bounded_variation _ (fun r => F i (fun j => z j r))).
  intros r _. split; [auto | now apply F_regular].
Qed.

Let step_contracts C z w :
  0 <= C -> slow z -> slow w -> near C z w -> near (C / 2) (step z) (step w).
Proof.
  intros HC Sz Sw Near i t Hi.
  apply (growth_bound (fun s => step z i s - step w i s)
           (fun s => F i (fun j => z j s) - F i (fun j => w j s)));
    [lra | rewrite !step_start; ring |].
  intros s. split; [apply d_minus; auto |]. fold (weight s).
  replace (C / 2 * (2 * K) * weight s) with (K * (C * weight s)) by field.
  apply (F_regular i Hi); [apply Rmult_le_pos, Rlt_le, exp_pos; easy | auto].
Qed.

Let iterate k := Nat.iter k step (fun i _ => start i).

Let iterate_slow k : slow (iterate k).
Proof.
  induction k; [| now apply step_slow]. intros i s t _. simpl.
  rewrite Rminus_eq_0, Rabs_R0. pose proof (Rabs_pos (s - t)). nra.
Qed.

Let half_pos k : 0 < (/ 2) ^ k.
Proof. apply pow_lt. lra. Qed.

Let iterate_near k : near ((/ 2) ^ k / 2) (iterate (S k)) (iterate k).
Proof.
  induction k.
  - intros i t Hi.
    apply (growth_bound (fun s => step (iterate 0) i s - start i)
             (fun s => F i (fun j => iterate 0 j s) - 0)); [lra | rewrite step_start; ring |].
    intros s. split; [apply d_minus; [auto | apply d_const] |].
    rewrite Rminus_0_r. apply Rle_trans with K; [now apply F_regular |].
    pose proof (exp_ineq1_le (2 * K * Rabs s)). pose proof (Rabs_pos s).
    assert (1 <= exp (2 * K * Rabs s)); nra.
  - replace ((/ 2) ^ S k / 2) with ((/ 2) ^ k / 2 / 2) by (simpl; field).
    pose proof (half_pos k). apply step_contracts; auto; lra.
Qed.

Lemma picard_from_0 :
  exists z, forall i, (i < n)%nat ->
    z i 0 = start i /\ forall t, is_derive (z i) t (F i (fun j => z j t)).
Proof.
  assert (forall i t,
            {l | (i < n)%nat -> forall k, Rabs (l - iterate k i t) <= weight t * (/ 2) ^ k})
    as Limit.
  { intros i t. destruct (Compare_dec.lt_dec i n) as [Hi |]; [| now exists 0].
    destruct (halving_limit (fun k => iterate k i t) (weight t)) as [l L]; [| now exists l].
    intros k. pose proof (iterate_near k i t Hi). lra. }
  set (z := fun i t => proj1_sig (Limit i t)).
  assert (forall k, near ((/ 2) ^ k) z (iterate k)) as Near.
  { intros k i t Hi. rewrite Rmult_comm. now apply (proj2_sig (Limit i t)). }
  assert (slow z) as Slow.
  { intros i s t Hi. apply (halving_le _ _ (weight s + weight t)). intros k.
    generalize (Near k i s Hi), (Near k i t Hi), (iterate_slow k i s t Hi).
    rewrite !Rabs_le_between. lra. }
  assert (forall i t, (i < n)%nat -> step z i t = z i t) as Fixed.
  { intros i t Hi. enough (Rabs (step z i t - z i t) <= 0) as L%Rabs_le_between by lra.
    apply (halving_le _ _ (weight t)). intros k.
    generalize (Near (S k) i t Hi),
      (step_contracts _ _ _ (Rlt_le _ _ (half_pos k)) Slow (iterate_slow k) (Near k) i t Hi).
    change (iterate (S k)) with (step (iterate k)). rewrite !Rabs_le_between. simpl. lra. }
  exists z. intros i Hi. split; [now rewrite <- Fixed |].
  intros t. apply (is_derive_ext (step z i)); auto.
Qed.

End Iteration.

Theorem picard n (F : nat -> (nat -> R) -> R) t0 (start : nat -> R) :
  (forall i, (i < n)%nat -> exists K, regular n (F i) K) ->
  exists z, forall i, (i < n)%nat ->
    z i t0 = start i /\ forall t, is_derive (z i) t (F i (fun j => z j t)).
Proof.
  intros (K & HK & Regular)%(common_bound n (fun i => regular n (F i))).
  - destruct (picard_from_0 n F K start HK Regular) as [z Hz].
    exists (fun i t => z i (t - t0)). intros i [Start D]%Hz. split; [now rewrite Rminus_eq_0 |].
    intros t. eapply d_eq; [apply (d_chain (z i) (fun s => s - t0) t 1), D | ring].
    auto_derive; [easy | ring].
  - intros i U V L [Bound Lipschitz]. split; [intros z; specialize (Bound z); lra |].
    intros z w e He Close. specialize (Lipschitz z w e He Close). nra.
Qed.

(** * Fields that are affine in clipped coordinates *)

Definition clipping (f : R -> R) : Prop :=
  exists K, 0 <= K /\ forall r s, Rabs (f r) <= K /\ Rabs (f r - f s) <= K * Rabs (r - s).

Theorem picard_clipped n (r : nat -> R) (A : nat -> nat -> R) (clip : nat -> R -> R) t0 start :
  (forall j, clipping (clip j)) ->
  exists z, forall i, (i < n)%nat ->
    z i t0 = start i /\ forall t, is_derive (z i) t (r i - sum n (fun j => A i j * clip j (z j t))).
Proof.
  intros Clip. apply (picard n (fun i z => r i - sum n (fun j => A i j * clip j (z j)))).
  intros i _.
  enough (forall m, (m <= n)%nat ->
            exists K, regular n (fun z => r i - sum m (fun j => A i j * clip j (z j))) K) by auto.
  induction m; intros Hm.
  - exists (Rabs (r i)). split; intros; rewrite !sum_0; [rewrite Rminus_0_r; lra |].
    rewrite Rminus_eq_0, Rabs_R0. apply Rmult_le_pos; [apply Rabs_pos | easy].
  - destruct IHm as (K & Bound & Lipschitz); [lia |]. destruct (Clip m) as (L & HL & Cm).
    exists (K + Rabs (A i m) * L). pose proof (Rabs_pos (A i m)). split.
    + intros z. rewrite sum_S. destruct (Cm (z m) 0) as [B _].
      assert (Rabs (A i m * clip m (z m)) <= Rabs (A i m) * L) as T by (rewrite Rabs_mult; nra).
      generalize T, (Bound z). rewrite !Rabs_le_between. lra.
    + intros z w e He Close. rewrite !sum_S. destruct (Cm (z m) (w m)) as [_ B].
      pose proof (Close m Hm). assert (Rabs (clip m (z m) - clip m (w m)) <= L * e) by nra.
      assert (Rabs (A i m * (clip m (z m) - clip m (w m))) <= Rabs (A i m) * (L * e)) as T
        by (rewrite Rabs_mult; nra).
      generalize T, (Lipschitz z w e He Close). rewrite !Rabs_le_between. lra.
Qed.

(** A population, from its logarithm [z], cut off at [exp top]. *)
Definition capped (top z : R) : R := exp (Rmin z top).

Lemma capped_clipping top : clipping (capped top).
Proof.
  exists (exp top). split; [apply Rlt_le, exp_pos |].
  assert (forall z, 0 < capped top z <= exp top) as Range
    by (split; [apply exp_pos | apply exp_le, Rmin_r]).
  assert (forall r s, capped top r - capped top s <= exp top * Rabs (r - s)) as Half.
  { intros r s. pose proof (Range r). pose proof (Rabs_pos (r - s)).
    pose proof (exp_ineq1_le (Rmin s top - Rmin r top)).
    replace (capped top s) with (capped top r * exp (Rmin s top - Rmin r top))
      by (unfold capped; rewrite <- exp_plus; f_equal; ring).
    assert (Rmin r top - Rmin s top <= Rabs (r - s)).
    { pose proof (Rle_abs (r - s)). unfold Rmin. do 2 destruct Rle_dec; lra. }
    nra. }
  intros r s. pose proof (Range r). pose proof (Half r s). pose proof (Half s r) as Back.
  rewrite Rabs_minus_sym in Back. split; apply Rabs_le; lra.
Qed.

Lemma clamp_clipping top : 0 <= top -> clipping (fun z => Rmax 0 (Rmin z top)).
Proof.
  intros Htop. exists (top + 1). split; [lra |]. intros r s.
  destruct (proj1 (Rabs_le_between (r - s) _) (Rle_refl _)). pose proof (Rabs_pos (r - s)).
  split; apply Rabs_le; unfold Rmin; repeat destruct Rle_dec;
    unfold Rmax; repeat destruct Rle_dec; nra.
Qed.

Lemma grows_at_exp (z : R -> R) t rate : is_derive z t rate -> grows_at (fun s => exp (z s)) t rate.
Proof.
  intros D. split; [apply exp_pos |].
  rewrite Rmult_comm. exact (d_chain exp z _ _ _ D (is_derive_exp _)).
Qed.

(** * Competing species have a solution from every positive start *)

Theorem competitive_solutions_exist n (b : nat -> R) (c : nat -> nat -> R) t0 (start : nat -> R) :
  (forall i j, (i < n)%nat -> (j < n)%nat -> 0 < c i j) -> (forall i, (i < n)%nat -> 0 < start i) ->
  exists u, (forall i, (i < n)%nat -> u i t0 = start i) /\
    forall t, t0 <= t -> forall i, (i < n)%nat ->
      grows_at (u i) t (b i - sum n (fun j => c i j * u j t)).
Proof.
  intros Hc Hstart. set (top := fun i => Rmax (ln (start i)) (b i / c i i)).
  destruct (picard_clipped n b c (fun j => capped (top j)) t0 (fun i => ln (start i))) as [z Hz].
  { intros. apply capped_clipping. }
  assert (forall i, (i < n)%nat -> forall t, t0 <= t -> z i t <= top i) as Under.
  { intros i Hi. destruct (Hz i Hi) as [Start D]. eapply barrier; [| rewrite Start; apply Rmax_l].
    intros t Ht. split; [apply D |]. intros Over. cbv beta.
    assert (c i i * capped (top i) (z i t) <= sum n (fun j => c i j * capped (top j) (z j t))) as L.
    { apply (sum_term n (fun j => c i j * capped (top j) (z j t))); [| easy].
      intros j Hj. apply Rlt_le, Rmult_lt_0_compat, exp_pos; auto. }
    unfold capped at 1 in L. rewrite Rmin_right in L by lra.
    assert (b i / c i i <= exp (top i)) as High%Rle_div_l; [| lra | now apply Hc].
    pose proof (exp_ineq1_le (top i)). assert (b i / c i i <= top i) by apply Rmax_r. lra. }
  exists (fun i t => exp (z i t)). split.
  - intros i Hi. destruct (Hz i Hi) as [-> _]. apply exp_ln; auto.
  - intros t Ht i Hi. apply grows_at_exp. eapply d_eq; [now apply Hz |].
    f_equal. apply sum_ext. intros j Hj. unfold capped. rewrite Rmin_left; auto.
Qed.
