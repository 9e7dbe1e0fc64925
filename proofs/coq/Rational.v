(** Exact rationals as the checkers use them, and their passage to the reals. *)

From Coq Require Export QArith Bool.
From Coq Require Import Qreals.
From LVCert Require Export Calculus.
Open Scope bool_scope.
Open Scope R_scope.

(** A rational as a real. Unlike [Q2R] it computes to the numeral that people
    write, [3] or [4 / 3], so an exported theorem needs no rewriting. *)
Definition of_Q (q : Q) : R :=
  match Qden q with 1%positive => IZR (Qnum q) | d => IZR (Qnum q) / IZR (Zpos d) end.

Lemma of_Q_Q2R q : of_Q q = Q2R q.
Proof. unfold of_Q, Q2R. destruct (Qden q); lra. Qed.

Lemma of_Q_0 : of_Q 0 = 0.
Proof. reflexivity. Qed.

Lemma of_Q_plus p q : of_Q (p + q) = of_Q p + of_Q q.
Proof. rewrite !of_Q_Q2R. apply Q2R_plus. Qed.

Lemma of_Q_minus p q : of_Q (p - q) = of_Q p - of_Q q.
Proof. rewrite !of_Q_Q2R. apply Q2R_minus. Qed.

Lemma of_Q_mult p q : of_Q (p * q) = of_Q p * of_Q q.
Proof. rewrite !of_Q_Q2R. apply Q2R_mult. Qed.

Lemma of_Q_div p q : of_Q (p / q) = of_Q p / of_Q q.
Proof.
  rewrite !of_Q_Q2R. destruct (Qeq_dec q 0) as [Zero | Nonzero]; [| now apply Q2R_div].
  rewrite (Qeq_eqR (p / q) 0), (Qeq_eqR q 0), RMicromega.Q2R_0; [| easy |].
  - unfold Rdiv. rewrite Rinv_0. ring.
  - rewrite Zero. apply Qmult_0_r.
Qed.

Definition Qlt_bool (p q : Q) : bool := negb (Qle_bool q p).

Infix "<?" := Qlt_bool (at level 70) : Q_scope.
Infix "<=?" := Qle_bool (at level 70) : Q_scope.
Infix "=?" := Qeq_bool (at level 70) : Q_scope.

Lemma Qle_bool_real p q : (p <=? q)%Q = true <-> of_Q p <= of_Q q.
Proof. rewrite !of_Q_Q2R, Qle_bool_iff. split; [apply Qle_Rle | apply Rle_Qle]. Qed.

Lemma Qlt_bool_real p q : (p <? q)%Q = true <-> of_Q p < of_Q q.
Proof. unfold Qlt_bool. rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_real. lra. Qed.

Lemma Qeq_bool_real p q : (p =? q)%Q = true <-> of_Q p = of_Q q.
Proof. rewrite !of_Q_Q2R, Qeq_bool_iff. split; [apply Qeq_eqR | apply eqR_Qeq]. Qed.

(** [sum] over the rationals. Reducing keeps the denominators small. *)
Fixpoint Qsum (n : nat) (f : nat -> Q) : Q :=
  match n with
  | O => 0
  | S m => let term := f m in if (term =? 0)%Q then Qsum m f else Qred (Qsum m f + term)
  end.

Lemma of_Q_sum n f : of_Q (Qsum n f) = sum n (fun i => of_Q (f i)).
Proof.
  induction n; [easy |]. rewrite sum_S, <- IHn. cbn [Qsum]. destruct (f n =? 0)%Q eqn:Zero.
  - apply Qeq_bool_real in Zero. rewrite Zero, of_Q_0. ring.
  - rewrite <- of_Q_plus, !of_Q_Q2R. apply Qeq_eqR, Qred_correct.
Qed.

Lemma of_Q_dot n f g :
  of_Q (Qsum n (fun k => f k * g k)%Q) = sum n (fun k => of_Q (f k) * of_Q (g k)).
Proof. rewrite of_Q_sum. apply sum_ext. intros. apply of_Q_mult. Qed.

#[export] Hint Rewrite andb_true_iff orb_true_iff Nat.ltb_lt Nat.eqb_eq
  Qlt_bool_real Qle_bool_real Qeq_bool_real
  of_Q_0 of_Q_plus of_Q_minus of_Q_mult of_Q_div of_Q_dot : to_real.

(** Turns a hypothesis that a test came out [true] into facts about reals. *)
Tactic Notation "to_real" hyp(H) := autorewrite with to_real in H.

(** Entries beyond the end of a list are 0, which every test of a parameter rejects. *)
Definition entry (v : list Q) (i : nat) : Q := nth i v 0%Q.
Definition cell (m : list (list Q)) (i j : nat) : Q := entry (nth i m []) j.
Definition real_entry (v : list Q) (i : nat) : R := of_Q (entry v i).
Definition real_cell (m : list (list Q)) (i j : nat) : R := of_Q (cell m i j).

(** [test] holds of each [i < n]. *)
Definition below (n : nat) (test : nat -> bool) : bool := forallb test (seq 0 n).

Lemma below_true n test : below n test = true -> forall i, (i < n)%nat -> test i = true.
Proof. intros All i Hi. apply (proj1 (forallb_forall _ _) All), in_seq. lia. Qed.

(** * Statements that unfold to what an export spells out *)

(** [every [P; Q; R]] unfolds to [P /\ Q /\ R]. *)
Fixpoint every (l : list Prop) : Prop :=
  match l with
  | [] => True
  | P :: rest => match rest with [] => P | _ => P /\ every rest end
  end.

Lemma every_cons P l : every (P :: l) <-> P /\ every l.
Proof. destruct l; simpl; tauto. Qed.

Lemma every_app l m : every (l ++ m) <-> every l /\ every m.
Proof. induction l; [simpl; tauto |]. rewrite <- app_comm_cons, !every_cons. tauto. Qed.

Lemma every_map {T} (P : T -> Prop) l : every (map P l) <-> forall x, In x l -> P x.
Proof.
  rewrite <- Forall_forall. induction l; [now split |].
  cbn [map]. rewrite every_cons, Forall_cons_iff. tauto.
Qed.

Lemma every_below (P : nat -> Prop) n : every (map P (seq 0 n)) <-> forall i, (i < n)%nat -> P i.
Proof. rewrite every_map. split; intros All i Hi; apply All; rewrite in_seq in *; lia. Qed.

(** Numbers the functions in a list. *)
Definition species (l : list (R -> R)) (i : nat) : R -> R := nth i l (fun _ => 0).
