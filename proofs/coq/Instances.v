(** Explicit solutions that meet the hypotheses of the main theorems, so that none
    of those theorems is vacuous. Each instance is proved by its theorem. *)

From LVCert Require Import Competitive Ackleh Toxicant.

Local Ltac cases i := destruct i as [| [| [| i]]]; try lia.

(** * Three competitors

    With b = (3, 2, 1) and every c_ij = 1, u_i = b_i e^(b_i t) / (e^3t + e^2t + e^t). *)

Module Competitors.

Definition b (i : nat) : R := nth i [3; 2; 1] 0.
Definition c (i j : nat) : R := 1.
Definition u (i : nat) (t : R) : R :=
  b i * exp (b i * t) / (exp (3 * t) + exp (2 * t) + exp (1 * t)).

Lemma positive : competitive 3 b c.
Proof. split; [lia |]. intros i Hi. unfold b, c. cases i; simpl; split; intros; lra. Qed.

Lemma solves : competitive_solution 3 b c 0 u.
Proof.
  intros t _ i Hi. generalize (exp_pos (3 * t)), (exp_pos (2 * t)), (exp_pos (1 * t)). intros.
  unfold sum, u, b, c. cases i; simpl;
    (split; [apply Rdiv_lt_0_compat; lra | auto_derive; [lra | field; lra]]).
Qed.

Lemma holds_2 : inequalities_2 3 b c.
Proof. intros i j Hi Hj. unfold b, c. cases i; cases j; simpl; split; intros; (lia || lra). Qed.

Lemma holds_1_3 : inequalities_1_3 3 b c (fun _ => O).
Proof. exact (inequalities_2_imply_1_3 _ _ _ holds_2). Qed.

Lemma holds_1_4 : inequalities_1_4 3 b c (fun _ => only 0 1).
Proof. exact (inequalities_1_3_imply_1_4 _ _ _ _ holds_1_3). Qed.

Lemma witness : witness_1_4 3 b c (fun _ => only 0 1).
Proof.
  intros i Hi. unfold witness_rate. split; [intros; apply only_nonneg; lra |].
  split; intros; rewrite sum_only by lia; unfold b, c; cases i; simpl; lra.
Qed.

Example bounded t : 0 <= t -> u 0 t <= Rmax (u 0 0) (3 / 1).
Proof. apply (competitive_bounded _ _ _ positive _ _ solves 0). lia. Qed.

Example extinction : dies_out 0 (u 1) (1 * 3 - 2).
Proof. apply (witness_1_4_extinction _ _ _ positive _ _ solves _ witness 1). lia. Qed.

Example by_witness : tends_to (u 0) (3 / 1).
Proof. apply (proj2 (witness_1_4_exclusion _ _ _ positive _ witness) _ _ solves). Qed.

Example by_ahmad : tends_to (u 0) (3 / 1).
Proof. apply (proj2 (ahmad_3_1_constant _ _ _ positive _ holds_1_4) _ _ solves). Qed.

Example by_montes_de_oca_zeeman : tends_to (u 0) (3 / 1).
Proof. apply (proj2 (montes_de_oca_zeeman _ _ _ positive _ holds_1_3) _ _ solves). Qed.

Example by_zeeman : tends_to (u 0) (3 / 1).
Proof. apply (proj2 (zeeman_2_1 _ _ _ positive holds_2) _ _ solves). Qed.

Example sharp : dies_out 0 (u 2) (1 / 1 * 3 - 1).
Proof.
  apply (sharp_rate _ _ _ positive _ _ solves 0 2 (zeeman_2_1 _ _ _ positive holds_2)); [lia |].
  unfold b, c. simpl. lra.
Qed.

(** The same species, listed backwards. *)
Example by_relabelling : tends_to (u 0) (3 / 1).
Proof.
  set (back := fun i => (2 - i)%nat).
  assert (relabelling 3 back) as Back by (intros j Hj; exists (back j); unfold back; lia).
  destruct (zeeman_2_2 3 (fun i => b (back i)) c back) as [_ Alone]; [| easy | |].
  - split; [lia |]. intros i Hi. apply (proj2 positive (back i)). unfold back. lia.
  - intros i j Hi Hj. unfold b, c. cases i; cases j; simpl; split; intros; (lia || lra).
  - apply (Alone 0 (fun i => u (back i))). intros t Ht i Hi.
    unfold c. rewrite (sum_relabel 3 back (fun j => 1 * u j t) Back).
    apply (solves t Ht (back i)). unfold back. lia.
Qed.

End Competitors.

(** * Two prey and two predators

    With a = (2, 1), c = (1, 2), b = d = (1, 1) and s = 1 / (1 + e^t), the prey
    are (1 - s, 2 s) and the predators (2 (1 - s), s). *)

Module PreyAndPredators.

Definition two (p q : R) (i : nat) : R := match i with O => p | _ => q end.
Definition s (t : R) : R := 1 / (1 + exp t).
Definition x (i : nat) (t : R) : R := two (1 - s t) (2 * s t) i.
Definition y (j : nat) (t : R) : R := two (2 * (1 - s t)) (s t) j.

Lemma s_range t : 0 < s t < 1.
Proof. pose proof (exp_pos t). split; [apply Rdiv_lt_0_compat | apply Rlt_div_l]; lra. Qed.

Lemma dominance : dominant 2 2 (two 2 1) (two 1 1) (two 1 2) (two 1 1) 0 0.
Proof. split; try lia; intros i; cases i; simpl; intros; (lia || lra). Qed.

Lemma solves : predator_prey_solution 2 2 (two 2 1) (two 1 1) (two 1 2) (two 1 1) 0 x y.
Proof.
  intros t _. pose proof (exp_pos t). pose proof (s_range t).
  split; intros [|] _; unfold sum, x, y; simpl;
    (split; [lra | unfold s; auto_derive; [lra | field; lra]]).
Qed.

Definition H := ackleh_H 2 2 (two 2 1) (two 1 1) (two 1 2) (two 1 1) 0 0 x y.

Example identity t : 0 <= t -> is_derive H t (- 2 * s t - (1 + s t) * s t / 2).
Proof.
  intros Ht. apply (d_eq _ _ _ _ (ackleh_identity _ _ _ _ _ _ _ _ dominance _ _ _ solves t Ht)).
  unfold ackleh_H', sum, x, y. simpl. field.
Qed.

Example never_rises t : 0 <= t -> H t <= H 0.
Proof. apply (ackleh_3_1_corrected _ _ _ _ _ _ _ _ dominance _ _ _ solves). Qed.

Example falls t : 0 <= t -> exists slope, is_derive H t slope /\ slope < 0.
Proof. apply (ackleh_3_1_strict _ _ _ _ _ _ _ _ dominance _ _ _ solves). lia. Qed.

Example bounded : exists U delta, 0 < delta /\ forall t, 0 <= t -> delta <= x 0 t <= U.
Proof.
  destruct (ackleh_3_2 _ _ _ _ _ _ _ _ dominance _ _ _ solves) as (U & delta & Hdelta & B).
  exists U, delta. split; [easy |]. intros t (Prey & _ & Low & _)%B. auto.
Qed.

Example extinction : dies_out 0 (x 1) (1 * 2 / 1 - 1) /\ dies_out 0 (y 1) (2 - 1 * 1 / 1).
Proof.
  destruct (ackleh_3_3 _ _ _ _ _ _ _ _ dominance _ _ _ solves) as [Prey Predators].
  split; [apply (Prey 1%nat) | apply (Predators 1%nat)]; lia.
Qed.

End PreyAndPredators.

(** * The toxicant model

    With A = alpha = B = beta = r1 = c0 = 1, the species with growth rate 2 follows
    2 (1 - s), and the one with growth rate 1 follows s. *)

Module Exposed.

Import PreyAndPredators.

Lemma pair_solves t :
  grows_at (fun t => 2 * (1 - s t)) t (2 - 2 * (1 - s t) - s t) /\
  grows_at s t (1 - 2 * (1 - s t) - s t).
Proof.
  pose proof (exp_pos t). pose proof (s_range t).
  split; (split; [lra | unfold s; auto_derive; [lra | field; lra]]).
Qed.

Lemma winner_limit : tends_to (fun t => 2 * (1 - s t)) (2 * (1 - 0)).
Proof.
  apply tends_to_scale, tends_to_minus; [apply tends_to_const |].
  apply (dies_out_tends_to_0 0 _ _ (fun t _ => proj1 (s_range t)) (proj2 extinction)).
Qed.

Example y_wins : tends_to s 0 /\ 2 * (1 - 0) = 2 / 1.
Proof.
  apply (toxicant_3_1 2 1 1 2 1 1 1 1) with (t0 := 0) (y := fun t => 2 * (1 - s t));
    [repeat split; lra | | apply winner_limit | lra].
  intros t _. split; (eapply grows_at_eq; [apply pair_solves | ring]).
Qed.

Example x_wins : tends_to s 0 /\ 2 * (1 - 0) = (3 - 1 * 1) / 1.
Proof.
  apply (toxicant_3_2_corrected 3 1 1 1 1 1 1 1) with (t0 := 0) (x := fun t => 2 * (1 - s t));
    [repeat split; lra | | apply winner_limit | lra].
  intros t _. split; (eapply grows_at_eq; [apply pair_solves | ring]).
Qed.

End Exposed.
