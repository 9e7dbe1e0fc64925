(** Checkers for the witnesses of competitive exclusion, each proved sound. *)

From LVCert Require Export Rational.
From LVCert Require Import Competitive Picard.

Inductive witness :=
  (** The species, in an order under which inequalities (2) hold. *)
  | Order (order : list nat)
  (** The indices k_i of (1.3), from the second species on. *)
  | Indices (k : list nat)
  (** The rows mu_i of a witness of (1.4), from the second species on. *)
  | Mixes (mu : list (list Q)).

Section Checkers.

Variables (growth : list Q) (competition : list (list Q)).

Let n := length growth.
Let b := entry growth.
Let c := cell competition.

Definition check_competitive : bool :=
  (0 <? n)%nat && below n (fun i => (0 <? b i)%Q && below n (fun j => 0 <? c i j)%Q).

Definition check_2 (p : nat -> nat) : bool :=
  below n (fun j => existsb (fun i => p i =? j)%nat (seq 0 n)) &&
  below n (fun i => let pi := p i in below i (fun j => let pj := p j in
    (b pi / c pi pi <? b pj / c pj pi)%Q && (b pi / c pi pj <? b pj / c pj pj)%Q)).

Definition check_1_3 (k : nat -> nat) : bool :=
  below n (fun i => (i =? 0)%nat ||
    (k i <? i)%nat && below (S i) (fun j => b i / c i j <? b (k i) / c (k i) j)%Q).

Definition check_1_4 (mu : nat -> nat -> Q) : bool :=
  below n (fun i => (i =? 0)%nat ||
    below i (fun k => 0 <=? mu i k)%Q &&
    (b i <? Qsum i (fun k => mu i k * b k))%Q &&
    below (S i) (fun j => Qsum i (fun k => mu i k * c k j) <=? c i j)%Q).

Definition check_witness (w : witness) : bool :=
  check_competitive &&
  match w with
  | Order order => (length order =? n)%nat && check_2 (fun i => nth i order n)
  | Indices k => (S (length k) =? n)%nat && check_1_3 (fun i => nth (i - 1) k n)
  | Mixes mu =>
      (S (length mu) =? n)%nat && below (n - 1) (fun i => length (nth i mu []) =? S i)%nat &&
      check_1_4 (fun i => cell mu (i - 1))
  end.

Definition survivor (w : witness) : nat := match w with Order order => nth 0 order n | _ => O end.

(** [limit] is the carrying capacity of [s], and no rate is above the true one. *)
Definition check_outcome (s : nat) (limit : Q) (rates : list (nat * Q)) : bool :=
  (limit =? b s / c s s)%Q &&
  forallb (fun '(i, rate) =>
    (i <? n)%nat && (0 <? rate)%Q && (rate <=? c i s / c s s * b s - b i)%Q) rates.

Definition check_exclusion (w : witness) (limit : Q) (rates : list (nat * Q)) : bool :=
  check_witness w && check_outcome (survivor w) limit rates.

(** * Soundness *)

Notation B := (real_entry growth).
Notation C := (real_cell competition).

Theorem check_competitive_sound : check_competitive = true -> competitive n B C.
Proof.
  unfold check_competitive. intros T. to_real T. split; [easy |].
  intros i Row%(below_true _ _ (proj2 T)). to_real Row. split; [easy |].
  intros j Cell%(below_true _ _ (proj2 Row)). now to_real Cell.
Qed.

Theorem check_2_sound p :
  check_2 p = true ->
  relabelling n p /\ inequalities_2 n (fun i => B (p i)) (fun i j => C (p i) (p j)).
Proof.
  intros [Onto Pairs]%andb_true_iff. split.
  - intros j (i & Hi%in_seq & E%Nat.eqb_eq)%(below_true _ _ Onto)%existsb_exists. now exists i.
  - intros i j Hi Hj. split; intros L.
    + pose proof (below_true _ _ (below_true _ _ Pairs j Hj) i L) as T. cbv beta zeta in T.
      now to_real T.
    + pose proof (below_true _ _ (below_true _ _ Pairs i Hi) j L) as T. cbv beta zeta in T.
      now to_real T.
Qed.

Theorem check_1_3_sound k : check_1_3 k = true -> inequalities_1_3 n B C k.
Proof.
  intros All i [Hi T%(below_true _ _ All)]. to_real T. destruct T as [| [Hk Columns]]; [lia |].
  split; [easy |]. intros j T%le_n_S%(below_true _ _ Columns). now to_real T.
Qed.

Theorem check_1_4_sound mu : check_1_4 mu = true -> witness_1_4 n B C (fun i k => of_Q (mu i k)).
Proof.
  intros All i [Hi T%(below_true _ _ All)]. to_real T.
  destruct T as [| [[Signs Rate] Columns]]; [lia |]. repeat split.
  - intros k T%(below_true _ _ Signs). now to_real T.
  - now apply Rlt_Rminus.
  - intros j T%le_n_S%(below_true _ _ Columns). now to_real T.
Qed.

Theorem check_witness_sound w :
  check_witness w = true -> competitive n B C /\ sole_survivor n B C (survivor w).
Proof.
  intros [P%check_competitive_sound T]%andb_true_iff. split; [easy |].
  destruct w; apply andb_true_iff, proj2 in T.
  - apply check_2_sound in T as [Onto Z]. exact (zeeman_2_2 _ _ _ _ P Onto Z).
  - exact (montes_de_oca_zeeman _ _ _ P _ (check_1_3_sound _ T)).
  - exact (witness_1_4_exclusion _ _ _ P _ (check_1_4_sound _ T)).
Qed.

(** * The theorems that an export applies *)

Definition written_competitive (t0 : R) (u : nat -> R -> R) : Prop :=
  forall t, t0 <= t ->
    every (map (fun i => grows_at (u i) t (B i - sum n (fun j => C i j * u j t))) (seq 0 n)).

Theorem exclusion_checked w limit rates :
  check_exclusion w limit rates = true ->
  forall t0 u, written_competitive t0 u ->
  every (tends_to (u (survivor w)) (of_Q limit)
         :: map (fun '(i, rate) => dies_out t0 (u i) (of_Q rate)) rates).
Proof.
  intros [[P Alone]%check_witness_sound [Limit Rates]%andb_true_iff]%andb_true_iff.
  intros t0 u Written.
  assert (competitive_solution n B C t0 u) as S by (intros t Ht; apply every_below, (Written t Ht)).
  apply every_cons. split.
  - to_real Limit. rewrite Limit. apply (proj2 Alone t0 u S).
  - apply every_map. intros [i rate] T%(proj1 (forallb_forall _ _) Rates). to_real T.
    destruct T as [[Hi Positive] Slow]. eapply dies_out_slower; [| exact (conj Positive Slow)].
    apply (sharp_rate _ _ _ P _ _ S _ _ Alone Hi), (Rlt_le_trans _ _ _ Positive Slow).
Qed.

Theorem competitive_existence_checked t0 (start : nat -> R) :
  check_competitive = true -> (forall i, 0 < start i) ->
  exists u, written_competitive t0 u /\ forall i, (i < n)%nat -> u i t0 = start i.
Proof.
  intros [_ P]%check_competitive_sound Hstart.
  destruct (competitive_solutions_exist n B C t0 start) as (u & Start & S);
    [intros; now apply P | easy |].
  exists u. split; [| easy]. intros t Ht. apply every_below, (S t Ht).
Qed.

End Checkers.
