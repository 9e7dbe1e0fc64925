(** The checker for a dominant prey and predator, proved sound. *)

From LVCert Require Export Rational.
From LVCert Require Import Ackleh.

(** The four lists of parameters, and the witness: the dominant pair. *)
Record community := {
  prey_a : list Q; prey_b : list Q; predator_c : list Q; predator_d : list Q;
  top_prey : nat; top_predator : nat }.

(** Every entry is positive, and [top / bottom] is strictly highest at [p]. *)
Definition check_highest (top bottom : list Q) (p : nat) : bool :=
  (p <? length top)%nat &&
  below (length top) (fun i =>
    (0 <? entry top i)%Q && (0 <? entry bottom i)%Q &&
    ((i =? p)%nat || (entry top i / entry bottom i <? entry top p / entry bottom p)%Q)).

Section Checker.

Variable m : community.

Let M := length (prey_a m).
Let N := length (predator_d m).
Let p := top_prey m.
Let q := top_predator m.

Definition check_dominant : bool :=
  check_highest (prey_a m) (prey_b m) p && check_highest (predator_d m) (predator_c m) q.

Definition check_strict : bool := check_dominant && (2 <? M + N)%nat.
Definition check_classical : bool := check_dominant && (M =? 1)%nat && (N =? 1)%nat.

(** Each rate is positive, belongs to a loser, and is at most the true one. *)
Definition check_rates (count top : nat) (true_rate : nat -> Q) (rates : list (nat * Q)) : bool :=
  forallb (fun '(k, rate) =>
    (k <? count)%nat && negb (k =? top)%nat && (0 <? rate)%Q && (rate <=? true_rate k)%Q) rates.

Definition check_losers (prey predators : list (nat * Q)) : bool :=
  let a := entry (prey_a m) in let b := entry (prey_b m) in
  let c := entry (predator_c m) in let d := entry (predator_d m) in
  check_dominant &&
  (check_rates M p (fun k => b k * a p / b p - a k)%Q prey &&
   check_rates N q (fun k => c k - d k * c q / d q)%Q predators).

(** * Soundness *)

Notation a := (real_entry (prey_a m)).
Notation b := (real_entry (prey_b m)).
Notation c := (real_entry (predator_c m)).
Notation d := (real_entry (predator_d m)).

Theorem check_dominant_sound : check_dominant = true -> dominant M N a b c d p q.
Proof.
  unfold check_dominant, check_highest. intros T. to_real T.
  destruct T as [[Hp Prey] [Hq Predators]].
  split; try easy; intros i Hi;
    (pose proof (below_true _ _ Prey i Hi) as T || pose proof (below_true _ _ Predators i Hi) as T);
    cbv beta in T; to_real T; unfold real_entry; tauto.
Qed.

Lemma check_rates_sound count top true_rate rates t0 (u : nat -> R -> R) :
  check_rates count top true_rate rates = true ->
  (forall k, (k < count)%nat -> k <> top -> dies_out t0 (u k) (of_Q (true_rate k))) ->
  every (map (fun '(k, rate) => dies_out t0 (u k) (of_Q rate)) rates).
Proof.
  intros All Dies. apply every_map. intros [k rate] T%(proj1 (forallb_forall _ _) All).
  to_real T. rewrite negb_true_iff, Nat.eqb_neq in T.
  apply dies_out_slower with (of_Q (true_rate k)); [apply Dies |]; tauto.
Qed.

(** * The theorems that an export applies *)

Definition written_predator_prey (t0 : R) (x y : nat -> R -> R) : Prop :=
  forall t, t0 <= t ->
    every (map (fun i => grows_at (x i) t (a i - b i * sum N (fun j => y j t))) (seq 0 M) ++
           map (fun j => grows_at (y j) t (d j * sum M (fun i => x i t) - c j)) (seq 0 N)).

Lemma written_solves t0 x y :
  written_predator_prey t0 x y <-> predator_prey_solution M N a b c d t0 x y.
Proof. split; intros S t Ht%S; revert Ht; now rewrite every_app, !every_below. Qed.

Notation H := (ackleh_H M N a b c d p q).

Theorem ackleh_3_1_corrected_checked :
  check_dominant = true -> forall t0 x y, written_predator_prey t0 x y ->
  forall t, t0 <= t ->
    (exists slope, is_derive (H x y) t slope /\ slope <= 0) /\ H x y t <= H x y t0.
Proof. intros D%check_dominant_sound t0 x y S%written_solves. now apply ackleh_3_1_corrected. Qed.

Theorem ackleh_3_1_checked :
  check_strict = true -> forall t0 x y, written_predator_prey t0 x y ->
  forall t, t0 <= t ->
    (exists slope, is_derive (H x y) t slope /\ slope < 0) /\ H x y t <= H x y t0.
Proof.
  intros [D%check_dominant_sound Many%Nat.ltb_lt]%andb_true_iff t0 x y S%written_solves t Ht.
  split; [now apply ackleh_3_1_strict with t0 | now apply ackleh_3_1_corrected].
Qed.

Theorem ackleh_3_1_refuted_checked :
  check_classical = true ->
  ~ (forall x y, written_predator_prey 0 (fun _ => x) (fun _ => y) ->
     forall t, 0 <= t -> Derive (H (fun _ => x) (fun _ => y)) t < 0).
Proof.
  unfold check_classical. intros T Claim. to_real T.
  destruct T as [[D%check_dominant_sound EM] EN].
  pose proof (classical_equilibrium _ _ _ _ _ _ _ _ D EM EN 0) as S.
  specialize (Claim _ _ (proj2 (written_solves _ _ _) S) 0 (Rle_refl 0)).
  erewrite is_derive_unique in Claim by (eapply ackleh_classical; eauto using Rle_refl). lra.
Qed.

Theorem ackleh_3_2_checked :
  check_dominant = true -> forall t0 x y, written_predator_prey t0 x y ->
  exists U delta, 0 < delta /\ forall t, t0 <= t ->
    every ((delta <= x p t) :: (delta <= y q t) ::
           map (fun i => x i t <= U) (seq 0 M) ++ map (fun j => y j t <= U) (seq 0 N)).
Proof.
  intros D%check_dominant_sound t0 x y S%written_solves.
  destruct (ackleh_3_2 _ _ _ _ _ _ _ _ D _ _ _ S) as (U & delta & Hdelta & B).
  exists U, delta. split; [easy |]. intros t Ht%B. rewrite !every_cons, every_app, !every_below.
  tauto.
Qed.

Theorem ackleh_3_3_checked prey predators :
  check_losers prey predators = true -> forall t0 x y, written_predator_prey t0 x y ->
  every (map (fun '(k, rate) => dies_out t0 (x k) (of_Q rate)) prey ++
         map (fun '(k, rate) => dies_out t0 (y k) (of_Q rate)) predators).
Proof.
  intros [D%check_dominant_sound [Tx Ty]%andb_true_iff]%andb_true_iff t0 x y S%written_solves.
  destruct (ackleh_3_3 _ _ _ _ _ _ _ _ D _ _ _ S) as [Prey Predators]. apply every_app.
  split; (eapply check_rates_sound; [eassumption |]); intros k Hk Hne; cbv beta;
    autorewrite with to_real;
    [now apply Prey | now apply Predators].
Qed.

End Checker.
