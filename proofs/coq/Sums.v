(** Finite sums and relabellings. Species are numbered from 0. *)

From Coq Require Export Reals Lra Lia List.
From Coq Require Import Permutation.
Export ListNotations.
Open Scope R_scope.

(** [sum n f] is [f 0 + ... + f (n - 1)]. It has no leading [0 +], so that it
    unfolds to a sum as people write it. *)
Fixpoint sum (n : nat) (f : nat -> R) : R :=
  match n with
  | O => 0
  | S m => match m with O => f O | S _ => sum m f + f m end
  end.

Lemma sum_0 f : sum 0 f = 0.
Proof. reflexivity. Qed.

Lemma sum_S n f : sum (S n) f = sum n f + f n.
Proof. destruct n; [simpl; ring | reflexivity]. Qed.

Arguments sum : simpl never.

Lemma sum_ext n f g : (forall i, (i < n)%nat -> f i = g i) -> sum n f = sum n g.
Proof. induction n; intros E; [reflexivity | rewrite !sum_S, IHn, E; auto]. Qed.

Lemma sum_plus n f g : sum n (fun i => f i + g i) = sum n f + sum n g.
Proof. induction n; rewrite ?sum_0, ?sum_S, ?IHn; ring. Qed.

Lemma sum_minus n f g : sum n (fun i => f i - g i) = sum n f - sum n g.
Proof. induction n; rewrite ?sum_0, ?sum_S, ?IHn; ring. Qed.

Lemma sum_scale n k f : sum n (fun i => k * f i) = k * sum n f.
Proof. induction n; rewrite ?sum_0, ?sum_S, ?IHn; ring. Qed.

Lemma sum_zero n : sum n (fun _ => 0) = 0.
Proof. induction n; rewrite ?sum_0, ?sum_S, ?IHn; ring. Qed.

Lemma sum_swap m n (f : nat -> nat -> R) :
  sum m (fun i => sum n (f i)) = sum n (fun j => sum m (fun i => f i j)).
Proof.
  induction m.
  - symmetry; apply sum_zero.
  - rewrite sum_S, IHm, <- sum_plus. apply sum_ext; intros. now rewrite sum_S.
Qed.

Lemma sum_le n f g : (forall i, (i < n)%nat -> f i <= g i) -> sum n f <= sum n g.
Proof.
  induction n; intros L; [rewrite !sum_0; lra |].
  rewrite !sum_S. apply Rplus_le_compat; auto.
Qed.

Lemma sum_nonneg n f : (forall i, (i < n)%nat -> 0 <= f i) -> 0 <= sum n f.
Proof. intros P. rewrite <- (sum_zero n). now apply sum_le. Qed.

(** [skip p] counts through the indices other than [p]. *)
Definition skip (p i : nat) : nat := if (i <? p)%nat then i else S i.

Lemma skip_spec n p i : (i < n - 1)%nat -> (skip p i < n)%nat /\ skip p i <> p.
Proof. unfold skip. destruct (Nat.ltb_spec i p); lia. Qed.

(** The sum of [f i] over [i < n] with [i <> p]. *)
Definition sum_except (n p : nat) (f : nat -> R) : R := sum (n - 1) (fun i => f (skip p i)).

Lemma sum_except_eq n p f : (p < n)%nat -> sum_except n p f = sum n f - f p.
Proof.
  unfold sum_except. induction 1 as [| n Hn IH]; rewrite sum_S.
  - replace (S p - 1)%nat with p by lia. rewrite (sum_ext p _ f); [ring |].
    intros i Hi. unfold skip. destruct (Nat.ltb_spec i p); [easy | lia].
  - replace (S n - 1)%nat with (S (n - 1)) by lia. rewrite sum_S, IH.
    replace (skip p (n - 1)) with n; [ring |].
    unfold skip. destruct (Nat.ltb_spec (n - 1) p); lia.
Qed.

Lemma sum_except_nonneg n p f :
  (forall i, (i < n)%nat -> i <> p -> 0 <= f i) -> 0 <= sum_except n p f.
Proof. intros P. apply sum_nonneg. intros i Hi. now apply P; apply (skip_spec n). Qed.

Lemma sum_term n f k :
  (forall i, (i < n)%nat -> 0 <= f i) -> (k < n)%nat -> f k <= sum n f.
Proof.
  intros P Hk. pose proof (sum_except_eq n k f Hk).
  assert (0 <= sum_except n k f) by (apply sum_except_nonneg; auto). lra.
Qed.

Lemma sum_except_term n p f k :
  (forall i, (i < n)%nat -> i <> p -> 0 <= f i) ->
  (p < n)%nat -> (k < n)%nat -> k <> p -> f k <= sum_except n p f.
Proof.
  intros P Hp Hk Hne.
  assert (exists i, (i < n - 1)%nat /\ skip p i = k) as (i & Hi & <-).
  { unfold skip. destruct (Nat.lt_ge_cases k p).
    - exists k. destruct (Nat.ltb_spec k p); lia.
    - exists (k - 1)%nat. destruct (Nat.ltb_spec (k - 1) p); lia. }
  apply (sum_term _ (fun i => f (skip p i))); [| easy].
  intros j Hj. now apply P; apply (skip_spec n).
Qed.

(** The weights that give [w] to index [k] and nothing to the others. *)
Definition only (k : nat) (w : R) (i : nat) : R := if (i =? k)%nat then w else 0.

Lemma only_nonneg k w i : 0 <= w -> 0 <= only k w i.
Proof. unfold only. destruct (i =? k)%nat; lra. Qed.

Lemma sum_only n k w f : (k < n)%nat -> sum n (fun i => only k w i * f i) = w * f k.
Proof.
  intros Hk. pose proof (sum_except_eq n k (fun i => only k w i * f i) Hk) as E.
  unfold sum_except in E. rewrite (sum_ext _ _ (fun _ => 0)), sum_zero in E.
  - unfold only at 2 in E. rewrite Nat.eqb_refl in E. lra.
  - intros i Hi. destruct (skip_spec n k i Hi) as [_ Hne].
    unfold only. apply Nat.eqb_neq in Hne as ->. ring.
Qed.

(** [p 0, ..., p (n - 1)] lists every species, and so each exactly once. *)
Definition relabelling (n : nat) (p : nat -> nat) : Prop :=
  forall j, (j < n)%nat -> exists i, (i < n)%nat /\ p i = j.

Lemma relabelling_permutes n p : relabelling n p -> Permutation (seq 0 n) (map p (seq 0 n)).
Proof.
  intros Hp. apply NoDup_Permutation_bis; [apply seq_NoDup | now rewrite map_length |].
  intros j Hj%in_seq. destruct (Hp j) as (i & Hi & <-); [lia |].
  apply in_map, in_seq. lia.
Qed.

Lemma relabelling_range n p i : relabelling n p -> (i < n)%nat -> (p i < n)%nat.
Proof.
  intros Hp%relabelling_permutes%Permutation_sym Hi.
  apply (in_seq n 0), (Permutation_in _ Hp), in_map, in_seq. lia.
Qed.

Lemma sum_relabel n p f : relabelling n p -> sum n (fun i => f (p i)) = sum n f.
Proof.
  intros Hp%relabelling_permutes.
  assert (forall g m, sum m g = fold_right Rplus 0 (rev (map g (seq 0 m)))) as E.
  { induction m; [easy |]. rewrite sum_S, seq_S, map_app, rev_app_distr, IHm. simpl. ring. }
  rewrite !E, <- (map_map p f). symmetry.
  apply (Permutation_map f), Permutation_rev' in Hp. induction Hp; simpl; lra.
Qed.

(** A property that survives raising its bound holds of finitely many indices at once. *)
Lemma common_bound n (P : nat -> R -> Prop) :
  (forall i U V, U <= V -> P i U -> P i V) ->
  (forall i, (i < n)%nat -> exists U, P i U) ->
  exists U, 0 < U /\ forall i, (i < n)%nat -> P i U.
Proof.
  intros Mono. induction n; intros Each; [exists 1; split; [lra | easy] |].
  destruct IHn as (U & HU & PU); [auto |]. destruct (Each n) as (V & PV); [auto |].
  pose proof (Rmax_l U V). pose proof (Rmax_r U V). exists (Rmax U V). split; [lra |].
  intros i Hi. destruct (Nat.eq_dec i n) as [-> |]; [eauto |].
  apply (Mono i U); [easy | apply PU; lia].
Qed.
