(** Competitive exclusion with constant coefficients, for any number of species:

      u_i' = u_i (b_i - sum_j c_ij u_j).

    The criteria are those of Zeeman (1995), Montes de Oca and Zeeman (1996) and
    Ahmad (1999). Species 0 here is species 1 in the papers. *)

From LVCert Require Export Calculus.

Section System.

Variables (n : nat) (b : nat -> R) (c : nat -> nat -> R).

(** * Statements *)

Definition competitive : Prop :=
  (0 < n)%nat /\ forall i, (i < n)%nat -> 0 < b i /\ forall j, (j < n)%nat -> 0 < c i j.

(** [u] is a positive solution from time [t0] on. *)
Definition competitive_solution (t0 : R) (u : nat -> R -> R) : Prop :=
  forall t, t0 <= t -> forall i, (i < n)%nat ->
    grows_at (u i) t (b i - sum n (fun j => c i j * u j t)).

(** In every positive solution, species [s] tends to its carrying capacity and
    every other species dies out exponentially. *)
Definition sole_survivor (s : nat) : Prop :=
  (s < n)%nat /\ forall t0 u, competitive_solution t0 u ->
    tends_to (u s) (b s / c s s) /\
    forall i, (i < n)%nat -> i <> s -> exists rate, dies_out t0 (u i) rate.

(** Zeeman's inequalities (2). *)
Definition inequalities_2 : Prop :=
  forall i j, (i < n)%nat -> (j < n)%nat ->
    ((i < j)%nat -> b j / c j j < b i / c i j) /\ ((j < i)%nat -> b i / c i j < b j / c j j).

(** Inequalities (1.3), with the indices [k]. *)
Definition inequalities_1_3 (k : nat -> nat) : Prop :=
  forall i, (0 < i < n)%nat ->
    (k i < i)%nat /\ forall j, (j <= i)%nat -> b i / c i j < b (k i) / c (k i) j.

(** Inequalities (1.4) as Ahmad prints them, with the numbers [lambda]. *)
Definition inequalities_1_4 (lambda : nat -> nat -> R) : Prop :=
  forall i, (0 < i < n)%nat ->
    (forall k, (k < i)%nat -> 0 <= lambda i k) /\ 0 < sum i (lambda i) /\
    forall j, (j <= i)%nat ->
      b i / c i j < sum i (fun k => lambda i k * b k) / sum i (fun k => lambda i k * c k j).

Definition witness_rate (mu : nat -> nat -> R) (i : nat) : R :=
  sum i (fun k => mu i k * b k) - b i.

(** A witness of (1.4): a mix of the earlier species that grows faster than
    species [i], and suffers no more from species [0] to [i]. *)
Definition witness_1_4 (mu : nat -> nat -> R) : Prop :=
  forall i, (0 < i < n)%nat ->
    (forall k, (k < i)%nat -> 0 <= mu i k) /\ 0 < witness_rate mu i /\
    forall j, (j <= i)%nat -> sum i (fun k => mu i k * c k j) <= c i j.

Hypothesis positive : competitive.

Let b_pos i : (i < n)%nat -> 0 < b i.
Proof. apply positive. Qed.

Let c_pos i j : (i < n)%nat -> (j < n)%nat -> 0 < c i j.
Proof. intros. now apply positive. Qed.

(** * Each criterion implies the next *)

Lemma ratio_lt p q r s : 0 < q -> 0 < s -> (p / q < r / s <-> p * s < r * q).
Proof.
  intros Hq Hs. rewrite Rlt_div_l by easy.
  replace (r / s * q) with (r * q / s) by (field; lra). now rewrite <- Rlt_div_r.
Qed.

Theorem inequalities_2_imply_1_3 : inequalities_2 -> inequalities_1_3 (fun _ => O).
Proof.
  intros Z i Hi. split; [easy |]. intros j Hj.
  destruct (Z i j) as [_ Below]; [lia.. |]. destruct (Z O j) as [Above _]; [lia.. |].
  destruct (Nat.eq_dec j 0) as [-> |]; [now apply Below |].
  destruct (Nat.eq_dec j i) as [-> |]; [now apply Above |].
  apply Rlt_trans with (b j / c j j); [apply Below | apply Above]; lia.
Qed.

Theorem inequalities_1_3_imply_1_4 k :
  inequalities_1_3 k -> inequalities_1_4 (fun i => only (k i) 1).
Proof.
  intros M i Hi. destruct (M i Hi) as [Hk L]. repeat split.
  - intros. apply only_nonneg. lra.
  - rewrite (sum_ext _ _ (fun l => only (k i) 1 l * 1)), sum_only; [lra | easy | intros; ring].
  - intros j Hj. rewrite !sum_only, !Rmult_1_l; auto.
Qed.

Lemma mix_positive m (w f : nat -> R) :
  (forall k, (k < m)%nat -> 0 <= w k /\ 0 < f k) -> 0 < sum m w -> 0 < sum m (fun k => w k * f k).
Proof.
  induction m; intros P; rewrite ?sum_0, ?sum_S; [easy |]. intros Total.
  destruct (P m) as [[Hw | Hw] Hf]; [auto | |].
  - enough (0 <= sum m (fun k => w k * f k)) by nra.
    apply sum_nonneg. intros k Hk. destruct (P k); [auto | nra].
  - enough (0 < sum m (fun k => w k * f k)) by nra. apply IHm; [auto | lra].
Qed.

Fixpoint least (m : nat) (f : nat -> R) : R :=
  match m with O => f O | S l => Rmin (least l f) (f m) end.

Lemma least_le m f j : (j <= m)%nat -> least m f <= f j.
Proof.
  induction 1; simpl; [destruct j; simpl; [lra | apply Rmin_r] |].
  eapply Rle_trans; [apply Rmin_l | easy].
Qed.

Lemma least_gt m f l : (forall j, (j <= m)%nat -> l < f j) -> l < least m f.
Proof. induction m; intros L; simpl; [auto | apply Rmin_glb_lt; auto]. Qed.

(** Scaling [lambda] until one column is tight gives a witness. *)
Theorem inequalities_1_4_have_witness lambda :
  inequalities_1_4 lambda -> exists mu, witness_1_4 mu.
Proof.
  intros A. set (column := fun i j => sum i (fun k => lambda i k * c k j)).
  set (scale := fun i => least i (fun j => c i j / column i j)).
  exists (fun i k => scale i * lambda i k). intros i Hi. destruct (A i Hi) as (Sign & Total & L).
  assert (forall f, sum i (fun k => scale i * lambda i k * f k)
                    = scale i * sum i (fun k => lambda i k * f k)) as E.
  { intros f. rewrite <- sum_scale. apply sum_ext. intros; ring. }
  set (growth := sum i (fun k => lambda i k * b k)) in *.
  assert (0 < growth).
  { apply mix_positive; [| easy]. intros k Hk. split; [auto | apply b_pos; lia]. }
  assert (forall j, (j <= i)%nat -> 0 < column i j) as Column.
  { intros j Hj. apply mix_positive; [| easy]. intros k Hk. split; [auto | apply c_pos; lia]. }
  assert (b i / growth < scale i) as Large%Rlt_div_l; [| | easy].
  { apply least_gt. intros j Hj. specialize (L j Hj). fold (column i j) in L.
    rewrite ratio_lt in L by (auto; apply c_pos; lia). rewrite ratio_lt; auto; lra. }
  assert (0 < b i) by (apply b_pos; lia). repeat split.
  - intros k Hk. apply Rmult_le_pos; [nra | auto].
  - unfold witness_rate. rewrite E. fold growth. lra.
  - intros j Hj. rewrite E. apply Rle_div_r; [now apply Column |].
    now apply (least_le i (fun j => c i j / column i j)).
Qed.

(** Conversely, a witness serves as [lambda]. *)
Theorem witness_gives_inequalities_1_4 mu : witness_1_4 mu -> inequalities_1_4 mu.
Proof.
  intros W i Hi. destruct (W i Hi) as (Sign & Rate & L). unfold witness_rate in Rate.
  assert (0 < b i) by (apply b_pos; lia).
  assert (0 < sum i (mu i)) as Total.
  { apply Rnot_le_lt. intros Zero.
    rewrite (sum_ext _ _ (fun _ => 0)), sum_zero in Rate; [lra |].
    intros k Hk. pose proof (sum_term i (mu i) k Sign Hk). specialize (Sign k Hk).
    replace (mu i k) with 0; lra. }
  repeat split; [easy.. |]. intros j Hj. specialize (L j Hj).
  assert (0 < sum i (fun k => mu i k * c k j)).
  { apply mix_positive; [| easy]. intros k Hk. split; [auto | apply c_pos; lia]. }
  rewrite ratio_lt; nra.
Qed.

(** * Trajectories *)

Section Trajectory.

Variables (t0 : R) (u : nat -> R -> R).
Hypothesis solves : competitive_solution t0 u.

Let u_pos i t : (i < n)%nat -> t0 <= t -> 0 < u i t.
Proof. intros. now apply solves. Qed.

Theorem competitive_bounded i t :
  (i < n)%nat -> t0 <= t -> u i t <= Rmax (u i t0) (b i / c i i).
Proof.
  intros Hi. apply (logistic_bounded t0 (u i) (fun t => b i - sum n (fun j => c i j * u j t)));
    [auto |].
  intros s Hs. split; [auto |].
  enough (c i i * u i s <= sum n (fun j => c i j * u j s)) by lra.
  apply (sum_term n (fun j => c i j * u j s)); [| easy].
  intros j Hj. apply Rlt_le, Rmult_lt_0_compat; auto.
Qed.

(** Species [i] dies out if a mix [w] of the first [m] species grows faster,
    and suffers no more from each species that is not already dying out. *)
Theorem elimination i m (w : nat -> R) :
  (i < n)%nat -> (m <= n)%nat -> (forall k, (k < m)%nat -> 0 <= w k) ->
  b i < sum m (fun k => w k * b k) ->
  (forall j, (j < n)%nat -> sum m (fun k => w k * c k j) <= c i j \/ fades t0 (u j)) ->
  dies_out t0 (u i) (sum m (fun k => w k * b k) - b i).
Proof.
  intros Hi Hm Sign Faster Columns. set (rate := sum m (fun k => w k * b k) - b i).
  set (excess := fun j => sum m (fun k => w k * c k j) - c i j).
  destruct (slope_bound_fading t0 (fun t => ln (u i t) - sum m (fun k => w k * ln (u k t)))
              (fun t => sum n (fun j => excess j * u j t)) rate) as [C Bound].
  - intros t Ht. eapply d_eq.
    { apply d_minus; [now apply d_ln, solves |].
      apply (d_sum m (fun k t => w k * ln (u k t))). intros k Hk.
      apply d_scale, d_ln, solves; [easy | lia]. }
    rewrite (sum_ext m _ (fun k => w k * b k - sum n (fun j => u j t * (w k * c k j)))).
    + rewrite sum_minus, (sum_swap m n (fun k j => u j t * (w k * c k j))).
      rewrite (sum_ext n (fun j => excess j * u j t)
                 (fun j => sum m (fun k => u j t * (w k * c k j)) - c i j * u j t)).
      * rewrite sum_minus. unfold rate. ring.
      * intros j _. rewrite sum_scale. unfold excess. ring.
    + intros k _. rewrite Rmult_minus_distr_l, <- sum_scale. f_equal. apply sum_ext. intros; ring.
  - apply (fades_sum t0 n (fun j t => excess j * u j t)). intros j Hj.
    destruct (Rle_lt_dec (excess j) 0) as [Harmless | Harmful].
    + apply fades_nonpositive. intros t Ht. pose proof (u_pos j t Hj Ht). nra.
    + apply fades_scale; [lra |]. destruct (Columns j Hj); [unfold excess in *; lra | easy].
  - apply (dies_out_by_ln _ _ _ (C + sum m (fun k => w k * ln (Rmax (u k t0) (b k / c k k))))).
    { unfold rate. lra. }
    intros t Ht. split; [auto |]. specialize (Bound t Ht).
    enough (sum m (fun k => w k * ln (u k t))
            <= sum m (fun k => w k * ln (Rmax (u k t0) (b k / c k k)))) by lra.
    apply sum_le. intros k Hk. apply Rmult_le_compat_l; [auto |].
    apply ln_le; [apply u_pos | apply competitive_bounded]; (easy || lia).
Qed.

(** A witness of (1.4) removes the species from the last down to the second. *)
Theorem witness_1_4_extinction mu :
  witness_1_4 mu -> forall i, (0 < i < n)%nat -> dies_out t0 (u i) (witness_rate mu i).
Proof.
  intros W i. induction i as [i IH] using (well_founded_induction (Nat.gt_wf n)).
  intros Hi. destruct (W i Hi) as (Sign & Rate & L).
  apply elimination; [lia | lia | easy | unfold witness_rate in Rate; lra |].
  intros j Hj. destruct (Nat.le_gt_cases j i); [auto |]. right. eexists. apply IH; lia.
Qed.

Lemma survivor_limit s :
  (s < n)%nat -> (forall i, (i < n)%nat -> i <> s -> fades t0 (u i)) ->
  tends_to (u s) (b s / c s s).
Proof.
  intros Hs Others.
  apply (tends_to_eq _ (Rmax (b s - 0) 0 / c s s)).
  - apply (logistic_limit t0 _ (fun t => b s - sum_except n s (fun j => c s j * u j t)));
      [auto | |].
    + intros t Ht. eapply grows_at_eq; [now apply solves |]. rewrite sum_except_eq by easy. ring.
    + apply tends_to_minus; [apply tends_to_const |].
      apply (tends_to_sum_0 _ (fun j t => c s (skip s j) * u (skip s j) t)).
      intros j [Hj Hne]%(skip_spec n s). destruct (Others _ Hj Hne) as [rate D].
      rewrite <- (Rmult_0_r (c s (skip s j))). apply tends_to_scale.
      apply (dies_out_tends_to_0 t0 _ rate); auto.
  - pose proof (b_pos s Hs). rewrite Rmax_left, Rminus_0_r; lra.
Qed.

(** Beside a sole survivor, a species falls at the true rate: its own growth
    rate at the survivor's carrying capacity, with the sign changed. *)
Theorem sharp_rate s i :
  sole_survivor s -> (i < n)%nat -> 0 < c i s / c s s * b s - b i ->
  dies_out t0 (u i) (c i s / c s s * b s - b i).
Proof.
  intros [Hs Alone] Hi Rate. destruct (Alone t0 u solves) as [_ Others].
  rewrite <- (sum_only n s _ b Hs) in *. apply elimination; [easy | easy | | lra |].
  - intros. apply only_nonneg, Rlt_le, Rdiv_lt_0_compat; auto.
  - intros j Hj. destruct (Nat.eq_dec j s) as [-> |]; [left | right; now apply Others].
    rewrite sum_only by easy. right. field. now apply Rgt_not_eq, c_pos.
Qed.

End Trajectory.

(** * The papers' theorems *)

Theorem witness_1_4_exclusion mu : witness_1_4 mu -> sole_survivor 0.
Proof.
  intros W. split; [apply positive |]. intros t0 u Hu.
  assert (forall i, (i < n)%nat -> i <> O -> fades t0 (u i)) as Others.
  { intros i Hi Hne. eexists. apply (witness_1_4_extinction t0 u Hu mu W). lia. }
  split; [apply (survivor_limit t0); [easy | apply positive | easy] | exact Others].
Qed.

Theorem ahmad_3_1_constant lambda : inequalities_1_4 lambda -> sole_survivor 0.
Proof. intros [mu W]%inequalities_1_4_have_witness. exact (witness_1_4_exclusion mu W). Qed.

Theorem montes_de_oca_zeeman k : inequalities_1_3 k -> sole_survivor 0.
Proof. intros M. eapply ahmad_3_1_constant, inequalities_1_3_imply_1_4, M. Qed.

Theorem zeeman_2_1 : inequalities_2 -> sole_survivor 0.
Proof. intros Z. eapply montes_de_oca_zeeman, inequalities_2_imply_1_3, Z. Qed.

End System.

Theorem zeeman_2_2 n b c p :
  competitive n b c -> relabelling n p ->
  inequalities_2 n (fun i => b (p i)) (fun i j => c (p i) (p j)) -> sole_survivor n b c (p O).
Proof.
  intros [Hn Positive] Hp Z. pose proof (fun i => relabelling_range n p i Hp) as Range.
  apply zeeman_2_1 in Z as [_ Alone].
  2: { split; [easy |]. intros i Hi. split; intros; apply Positive; auto. }
  split; [auto |]. intros t0 u Hu. destruct (Alone t0 (fun i => u (p i))) as [Limit Others].
  - intros t Ht i Hi. rewrite (sum_relabel n p (fun j => c (p i) j * u j t)); auto.
  - split; [easy |]. intros j (i & Hi & <-)%Hp Hne. apply Others; [easy | congruence].
Qed.
