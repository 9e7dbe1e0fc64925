(** Published statements that are false as printed. Each is written out for all
    parameters, and then negated. *)

From LVCert Require Import Ackleh Toxicant Burden.

(** * Ahmad (1999), Theorem 3.1

    The inequalities (1.4) are strict at each time, but the proof needs a margin
    that is uniform in time. *)

Definition printed_ahmad_3_1 : Prop :=
  forall n t0 T (b p : nat -> R -> R) (c : nat -> nat -> R -> R) (lambda : nat -> nat -> R) u,
  let mean i := RInt (b i) t0 (t0 + T) / T in
  0 < T ->
  (forall i, (i < n)%nat ->
     (forall t, continuous (b i) t /\ b i (t + T) = b i t) /\ 0 < mean i /\
     exists K gamma, 0 < K /\ 0 < gamma /\
       forall t, t0 <= t -> continuous (p i) t /\ Rabs (p i t) <= K * exp (- gamma * t)) ->
  (forall i j, (i < n)%nat -> (j < n)%nat ->
     exists low high, 0 < low /\ forall t, t0 <= t ->
       continuous (c i j) t /\ low <= c i j t <= high) ->
  (forall i, (0 < i < n)%nat ->
     (forall k, (k < i)%nat -> 0 <= lambda i k) /\ 0 < sum i (lambda i) /\
     forall j t, (j <= i)%nat -> t0 <= t ->
       mean i / c i j t
       < sum i (fun k => lambda i k * mean k) / sum i (fun k => lambda i k * c k j t)) ->
  (forall i t, (i < n)%nat -> t0 <= t ->
     grows_at (u i) t (b i t + p i t - sum n (fun j => c i j t * u j t))) ->
  (* The paper also concludes that the first species nears a logistic solution.
     That is left off, so to refute this is to refute the whole. *)
  forall i, (0 < i < n)%nat -> tends_to (u i) 0.

Theorem ahmad_3_1_is_false : ~ printed_ahmad_3_1.
Proof.
  set (row := fun (j : nat) t => match j with O => 1 | _ => (t + 1) / (t + 2) end).
  set (factor := fun (i : nat) t => match i with O => 1 | _ => 1 + 1 / ((t + 1) * (t + 2)) end).
  set (u := fun (i : nat) t => match i with O => 1 / 2 | _ => (t + 2) / (2 * t + 2) end).
  assert (forall j t, 0 <= t -> 1 / 2 <= row j t <= 1) as Row.
  { intros [|] t Ht; simpl; [lra |]. split; [rewrite <- Rle_div_r | rewrite Rle_div_l]; lra. }
  assert (forall t, 0 <= t -> 0 < 1 / ((t + 1) * (t + 2)) <= 1) as Margin.
  { intros t Ht. split; [apply Rdiv_lt_0_compat | apply Rle_div_l]; nra. }
  assert (forall i t, 0 <= t -> 1 / 2 <= u i t) as Persists.
  { intros [|] t Ht; simpl; [lra |]. rewrite <- Rle_div_r; lra. }
  assert (RInt (fun _ => 1) 0 (0 + 1) / 1 = 1) as Mean.
  { rewrite RInt_const. unfold scal. simpl. unfold mult. simpl. field. }
  intros Claim.
  specialize (Claim 2%nat 0 1 (fun _ _ => 1) (fun _ _ => 0) (fun i j t => factor i t * row j t)
                (fun _ _ => 1) u).
  cbv beta zeta in Claim. rewrite Mean in Claim.
  enough (tends_to (u 1%nat) 0) as Gone.
  { destruct (proj1 (tends_to_iff _ _) Gone (1 / 4)) as [T Small]; [lra |].
    generalize (Small _ (Rmax_l T 0)), (Persists 1%nat _ (Rmax_r T 0)). lra. }
  apply Claim; [lra | | | | | lia].
  - intros i _. split; [split; [apply continuous_const | easy] | split; [lra |]].
    exists 1, 1. repeat split; try lra; [apply continuous_const |].
    rewrite Rabs_R0, Rmult_1_l. apply Rlt_le, exp_pos.
  - intros i j _ _. exists (1 / 2), 2. split; [lra |]. intros t Ht. split.
    + apply (ex_derive_continuous (fun t => factor i t * row j t)).
      destruct i, j; simpl; auto_derive; repeat split; nra.
    + specialize (Row j t Ht). specialize (Margin t Ht). destruct i; simpl; nra.
  - intros i Hi. replace i with 1%nat by lia. unfold sum. repeat split; intros; try lra.
    specialize (Row j t H0). specialize (Margin t H0). simpl. rewrite !Rmult_1_l.
    unfold Rdiv at 1 3. rewrite !Rmult_1_l.
    apply Rinv_lt_contravar; [apply Rmult_lt_0_compat |]; nra.
  - intros i t _ Ht. split; [specialize (Persists i t Ht); lra |].
    destruct i; unfold sum, u; simpl; auto_derive; try lra; field; lra.
Qed.

(** * Ackleh, Marshall and Heatherly (2000), Lemma 3.1

    With one prey and one predator, H is constant. *)

Definition printed_ackleh_3_1 : Prop :=
  forall M N a b c d x y,
    dominant M N a b c d 0 0 -> predator_prey_solution M N a b c d 0 x y ->
    forall t, 0 <= t -> Derive (ackleh_H M N a b c d 0 0 x y) t < 0.

Theorem ackleh_3_1_is_false : ~ printed_ackleh_3_1.
Proof.
  intros Claim. set (one := fun _ : nat => 1).
  assert (dominant 1 1 one one one one 0 0) as D by (split; unfold one; intros; (lia || lra)).
  pose proof (classical_equilibrium _ _ _ _ _ _ _ _ D eq_refl eq_refl 0) as S.
  specialize (Claim _ _ _ _ _ _ _ _ D S 0 (Rle_refl 0)).
  erewrite is_derive_unique in Claim by (eapply ackleh_classical; eauto using Rle_refl). lra.
Qed.

(** * Buenavista, Subido and Liwagon (2023)

    With a = 4, b = 6, B = 4 and all else 1, the species coexist at (2, 1). *)

Definition printed_toxicant_3_2 : Prop :=
  forall a A alpha b B beta r1 c0,
    toxicant_parameters a A alpha b B beta r1 c0 -> statement_3_2 a A alpha b B beta r1 c0 (b / B).

Definition printed_toxicant_3_3 : Prop :=
  forall a A alpha b B beta r1 c0,
    toxicant_parameters a A alpha b B beta r1 c0 -> statement_3_3 a A alpha b B beta r1 c0.

Lemma coexistence_parameters : toxicant_parameters 4 1 1 6 4 1 1 1.
Proof. repeat split; lra. Qed.

Theorem toxicant_3_2_is_false : ~ printed_toxicant_3_2.
Proof.
  intros Claim. generalize (Claim _ _ _ _ _ _ _ _ coexistence_parameters).
  apply coexistence_refutes_3_2 with (xe := 2) (ye := 1); lra.
Qed.

Theorem toxicant_3_3_is_false : ~ printed_toxicant_3_3.
Proof.
  intros Claim. generalize (Claim _ _ _ _ _ _ _ _ coexistence_parameters).
  apply (invasion_refutes_3_3 _ _ _ _ _ _ _ _ coexistence_parameters). lra.
Qed.

(** The x* and c in the inequalities of Theorem 4.1 can be read as the point that
    (i) to (iii) define, or as the limits of the solution. It fails either way
    with a = 2, b = 3, alpha = beta = 2 and all else 1, where y* = -3/5. *)

Definition printed_toxicant_4_1 : Prop :=
  forall a A alpha b B beta r1 g h L,
    burden_parameters a A alpha b B beta r1 g h L -> statement_4_1 a A alpha b B beta r1 g h L.

Definition printed_toxicant_4_1_of_limits : Prop :=
  forall a A alpha b B beta r1 g h L x y c xe ce,
    burden_parameters a A alpha b B beta r1 g h L ->
    burden_solution a A alpha b B beta r1 g h L 0 x y c -> tends_to x xe -> tends_to c ce ->
    inequalities_4_1 a b B beta r1 g h L xe ce -> feasible_equilibrium a A alpha b B beta r1 g h L.

Lemma infeasible_parameters :
  burden_parameters 2 1 2 3 1 2 1 1 1 2 /\ y_dominates 2 1 2 3 1 2 1 1 1 2.
Proof. repeat split; lra. Qed.

Theorem toxicant_4_1_is_false : ~ printed_toxicant_4_1.
Proof.
  destruct infeasible_parameters as [P D]. intros Claim. generalize (Claim _ _ _ _ _ _ _ _ _ _ P).
  apply (dominance_refutes_4_1 _ _ _ _ _ _ _ _ _ _ P (9 / 5) (- 3 / 5) (7 / 5)); [auto | ..];
    repeat split; lra.
Qed.

Theorem toxicant_4_1_of_limits_is_false : ~ printed_toxicant_4_1_of_limits.
Proof.
  destruct infeasible_parameters as [P D]. intros Claim.
  destruct (burden_solutions_exist _ _ _ _ _ _ _ _ _ _ P 0 1 1 1) as (x & y & c & S & _); try lra.
  destruct (y_dominates_limits _ _ _ _ _ _ _ _ _ _ P _ _ _ _ S D) as [Lx Lc].
  apply (dominance_infeasible _ _ _ _ _ _ _ _ _ _ P (or_introl D)).
  apply (Claim _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ P S Lx Lc). split; lra.
Qed.
