(** Checkers for the toxicant model's theorems and counterexamples, each proved sound. *)

From LVCert Require Export Rational.
From LVCert Require Import Toxicant Burden.

(** * System (2) *)

Section ConstantBurden.

Variables a A alpha b B beta r1 c0 : Q.

Notation real_of f :=
  (f (of_Q a) (of_Q A) (of_Q alpha) (of_Q b) (of_Q B) (of_Q beta) (of_Q r1) (of_Q c0)).

Definition check_toxicant : bool :=
  ((0 <? a) && (0 <? A) && (0 <? alpha) && (0 <? b) && (0 <? B) && (0 <? beta) &&
   (0 <? r1) && (0 <=? c0))%Q.

(** [(x, y)] is a positive equilibrium with [x > b / B]. *)
Definition check_coexistence (x y : Q) : bool :=
  check_toxicant &&
  ((0 <? x) && (0 <? y) && (a - r1 * c0 - A * x - alpha * y =? 0) && (b - B * y - beta * x =? 0) &&
   (b / B <? x))%Q.

(** Along the nullcline of [y], the growth rate of [x] has no zero with [b / B < x < b / beta]. *)
Definition check_no_coexistence : bool :=
  let near := (a - r1 * c0 - A * (b / B) - alpha * ((b - beta * (b / B)) / B))%Q in
  let far := (a - r1 * c0 - A * (b / beta))%Q in
  check_toxicant &&
  ((b / beta <=? b / B) ||
   (0 <=? near) && (0 <=? far) && (0 <? near + far) ||
   (near <=? 0) && (far <=? 0) && (near + far <? 0))%Q.

Definition check_invasion : bool :=
  check_toxicant &&
  ((alpha * (b / B) <? a - r1 * c0) ||
   (0 <=? (a - r1 * c0) / A) && (beta * ((a - r1 * c0) / A) <? b))%Q.

Theorem check_toxicant_sound : check_toxicant = true -> real_of toxicant_parameters.
Proof. unfold check_toxicant, toxicant_parameters. intros T. to_real T. tauto. Qed.

Theorem toxicant_existence_checked :
  check_toxicant = true -> forall t0 x0 y0, 0 < x0 -> 0 < y0 ->
  exists x y, real_of toxicant_solution t0 x y /\ x t0 = x0 /\ y t0 = y0.
Proof. intros P%check_toxicant_sound. now apply toxicant_solutions_exist. Qed.

Theorem toxicant_3_1_checked :
  check_toxicant = true -> forall t0 x y, real_of toxicant_solution t0 x y ->
  forall limit, tends_to y limit -> (of_Q a - of_Q r1 * of_Q c0) / of_Q alpha < limit ->
  tends_to x 0 /\ limit = of_Q b / of_Q B.
Proof. intros P%check_toxicant_sound. now apply toxicant_3_1. Qed.

Theorem toxicant_3_2_corrected_checked :
  check_toxicant = true -> real_of statement_3_2 (of_Q b / of_Q beta).
Proof. intros P%check_toxicant_sound. now apply toxicant_3_2_corrected. Qed.

Theorem toxicant_3_2_checked :
  check_no_coexistence = true -> real_of statement_3_2 (of_Q b / of_Q B).
Proof.
  unfold check_no_coexistence. intros [P%check_toxicant_sound T]%andb_true_iff. to_real T.
  pose proof P as (_ & _ & _ & Hb & HB & Hbeta & _).
  apply (no_coexistence_gives_3_2 _ _ _ _ _ _ _ _ P); [now apply Rdiv_lt_0_compat |].
  intros xe Between Zero. set (near := _ - _ - _ - _) in T. set (far := _ - _ - _) in T.
  assert (near * (of_Q b / of_Q beta - xe) + far * (xe - of_Q b / of_Q B) = 0) as Line.
  { rewrite <- (Rmult_0_l (of_Q b / of_Q beta - of_Q b / of_Q B)), <- Zero.
    unfold near, far. field. lra. }
  clear - T Between Line. clearbody near far. destruct (Rtotal_order near 0) as [| [|]]; nra.
Qed.

Theorem toxicant_3_2_refuted_checked x y :
  check_coexistence x y = true -> ~ real_of statement_3_2 (of_Q b / of_Q B).
Proof.
  unfold check_coexistence. intros T. to_real T.
  apply coexistence_refutes_3_2 with (of_Q x) (of_Q y); tauto.
Qed.

Theorem toxicant_3_3_refuted_checked :
  check_invasion = true -> ~ real_of statement_3_3.
Proof.
  unfold check_invasion. intros [P%check_toxicant_sound T]%andb_true_iff. to_real T.
  now apply invasion_refutes_3_3.
Qed.

End ConstantBurden.

(** * System (5) *)

Section MovingBurden.

Variables a A alpha b B beta r1 g h L : Q.

Notation real_of f :=
  (f (of_Q a) (of_Q A) (of_Q alpha) (of_Q b) (of_Q B) (of_Q beta) (of_Q r1)
     (of_Q g) (of_Q h) (of_Q L)).

Definition check_burden : bool :=
  ((0 <? a) && (0 <? A) && (0 <? alpha) && (0 <? b) && (0 <? B) && (0 <? beta) &&
   (0 <? r1) && (0 <? g) && (0 <? h) && (0 <? L))%Q.

(** [(x, y, c)] solves (i) to (iii) and meets the inequalities of Theorem 4.1,
    while one species dominates the other. *)
Definition check_infeasible (x y c : Q) : bool :=
  let a0 := (a - r1 * h / L)%Q in
  let Ae := (A + r1 * g / L)%Q in
  check_burden &&
  ((c =? (h + g * x) / L) && (x =? (a - r1 * c - alpha * y) / A) && (y =? (b - beta * x) / B) &&
   ((h + g * x) / L <? a / r1) && ((a - r1 * c) / beta <? b / B) &&
   ((a0 * beta <? Ae * b) && (a0 * B <? alpha * b) ||
    (Ae * b <? a0 * beta) && (alpha * b <? a0 * B)))%Q.

Theorem check_burden_sound : check_burden = true -> real_of burden_parameters.
Proof. unfold check_burden, burden_parameters. intros T. to_real T. tauto. Qed.

Theorem burden_existence_checked :
  check_burden = true -> forall t0 x0 y0 c0, 0 < x0 -> 0 < y0 -> 0 < c0 ->
  exists x y c, real_of burden_solution t0 x y c /\ x t0 = x0 /\ y t0 = y0 /\ c t0 = c0.
Proof. intros P%check_burden_sound. now apply burden_solutions_exist. Qed.

Theorem toxicant_4_1_refuted_checked x y c :
  check_infeasible x y c = true -> ~ real_of statement_4_1.
Proof.
  unfold check_infeasible. intros [P%check_burden_sound T]%andb_true_iff. to_real T.
  apply dominance_refutes_4_1 with (of_Q x) (of_Q y) (of_Q c);
    unfold y_dominates, x_dominates, components, inequalities_4_1; tauto.
Qed.

End MovingBurden.

(** An export passes each of these its computation, which fixes all the numbers. *)
Arguments toxicant_existence_checked {_ _ _ _ _ _ _ _}.
Arguments toxicant_3_1_checked {_ _ _ _ _ _ _ _}.
Arguments toxicant_3_2_corrected_checked {_ _ _ _ _ _ _ _}.
Arguments toxicant_3_2_checked {_ _ _ _ _ _ _ _}.
Arguments toxicant_3_2_refuted_checked {_ _ _ _ _ _ _ _ _ _}.
Arguments toxicant_3_3_refuted_checked {_ _ _ _ _ _ _ _}.
Arguments burden_existence_checked {_ _ _ _ _ _ _ _ _ _}.
Arguments toxicant_4_1_refuted_checked {_ _ _ _ _ _ _ _ _ _ _ _ _}.
