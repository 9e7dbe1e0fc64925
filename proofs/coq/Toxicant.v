(** System (2) of Buenavista, Subido and Liwagon (2023), with a constant body burden:

      x' = x (a - r1 c0 - A x - alpha y),   y' = y (b - B y - beta x). *)

From LVCert Require Export Picard.

Section System.

Variables a A alpha b B beta r1 c0 : R.

(** * Statements *)

Definition toxicant_parameters : Prop :=
  0 < a /\ 0 < A /\ 0 < alpha /\ 0 < b /\ 0 < B /\ 0 < beta /\ 0 < r1 /\ 0 <= c0.

(** [x] and [y] are a positive solution from time [t0] on. *)
Definition toxicant_solution (t0 : R) (x y : R -> R) : Prop :=
  forall t, t0 <= t ->
    grows_at x t (a - r1 * c0 - A * x t - alpha * y t) /\ grows_at y t (b - B * y t - beta * x t).

(** Theorem 3.2 with [threshold] for the bound on the limit of [x]. The paper has [b / B]. *)
Definition statement_3_2 (threshold : R) : Prop :=
  forall t0 x y limit, toxicant_solution t0 x y -> tends_to x limit -> threshold < limit ->
    tends_to y 0 /\ limit = (a - r1 * c0) / A.

(** The paper's Definition 2.4: the solutions that start nearby all converge to it. *)
Definition stable (xe ye : R) : Prop :=
  exists eps, 0 < eps /\ forall x y, toxicant_solution 0 x y ->
    Rabs (x 0 - xe) < eps -> Rabs (y 0 - ye) < eps -> tends_to x xe /\ tends_to y ye.

Definition attracts_nothing (xe ye : R) : Prop :=
  forall t0 x y, toxicant_solution t0 x y -> ~ (tends_to x xe /\ tends_to y ye).

(** Remark 3.3, item 3. *)
Definition statement_3_3 : Prop := stable ((a - r1 * c0) / A) 0 /\ stable 0 (b / B).

(** * Proofs *)

Hypothesis positive : toxicant_parameters.

Local Ltac signs := destruct positive as (Ha & HA & Halpha & Hb & HB & Hbeta & Hr1 & Hc0).

Theorem toxicant_solutions_exist t0 x0 y0 :
  0 < x0 -> 0 < y0 -> exists x y, toxicant_solution t0 x y /\ x t0 = x0 /\ y t0 = y0.
Proof.
  signs. intros Hx Hy. set (two := fun (p q : R) (i : nat) => match i with O => p | _ => q end).
  destruct (competitive_solutions_exist 2 (two (a - r1 * c0) b)
              (fun i j => two (two A alpha j) (two beta B j) i) t0 (two x0 y0)) as (u & Start & G).
  - now intros [|] [|].
  - now intros [|].
  - exists (u 0%nat), (u 1%nat). split; [| rewrite !Start; auto].
    intros t Ht. split; (eapply grows_at_eq; [apply G; auto | unfold sum; simpl; ring]).
Qed.

Section Trajectory.

Variables (t0 : R) (x y : R -> R).
Hypothesis solves : toxicant_solution t0 x y.

Lemma x_follows_y l : tends_to y l -> tends_to x (Rmax (a - r1 * c0 - alpha * l) 0 / A).
Proof.
  signs. intros L. apply (logistic_limit t0 x (fun t => a - r1 * c0 - alpha * y t)); [easy | |].
  - intros t [G _]%solves. apply (grows_at_eq _ _ _ _ G). ring.
  - now apply tends_to_minus, tends_to_scale; [apply tends_to_const |].
Qed.

Lemma y_follows_x l : tends_to x l -> tends_to y (Rmax (b - beta * l) 0 / B).
Proof.
  signs. intros L. apply (logistic_limit t0 y (fun t => b - beta * x t)); [easy | |].
  - intros t [_ G]%solves. apply (grows_at_eq _ _ _ _ G). ring.
  - now apply tends_to_minus, tends_to_scale; [apply tends_to_const |].
Qed.

(** Theorem 3.1 is true as printed. *)
Theorem toxicant_3_1 limit :
  tends_to y limit -> (a - r1 * c0) / alpha < limit -> tends_to x 0 /\ limit = b / B.
Proof.
  signs. intros L Large%Rlt_div_l; [| easy].
  assert (tends_to x 0) as Gone.
  { apply (tends_to_eq _ _ _ (x_follows_y _ L)). rewrite Rmax_right; lra. }
  split; [easy |]. rewrite (tends_to_unique _ _ _ L (y_follows_x _ Gone)), Rmax_left; lra.
Qed.

End Trajectory.

(** Theorem 3.2 holds if no coexistence equilibrium lies beyond the threshold. *)
Theorem no_coexistence_gives_3_2 threshold :
  0 < threshold ->
  (forall xe, threshold < xe < b / beta ->
     a - r1 * c0 - A * xe - alpha * ((b - beta * xe) / B) <> 0) ->
  statement_3_2 threshold.
Proof.
  signs. intros Hthreshold None t0 x y limit S L Large. pose proof (y_follows_x _ _ _ S _ L) as Ly.
  assert (limit = (a - r1 * c0 - alpha * (Rmax (b - beta * limit) 0 / B)) / A) as E.
  { generalize (tends_to_unique _ _ _ L (x_follows_y _ _ _ S _ Ly)). apply Rmax_case; lra. }
  destruct (Rle_lt_dec b (limit * beta)) as [Excluded | Room].
  - rewrite Rmax_right in * by lra. split; [apply (tends_to_eq _ _ _ Ly) |]; lra.
  - rewrite Rmax_left in E by lra. destruct (None limit); [now rewrite <- Rlt_div_r |].
    rewrite E at 1. field. lra.
Qed.

(** So it is true with [b / beta] in place of [b / B]. *)
Theorem toxicant_3_2_corrected : statement_3_2 (b / beta).
Proof. signs. apply no_coexistence_gives_3_2; [now apply Rdiv_lt_0_compat | intros; lra]. Qed.

(** A coexistence equilibrium beyond the threshold is a constant solution that refutes 3.2. *)
Theorem coexistence_refutes_3_2 threshold xe ye :
  0 < xe -> 0 < ye -> a - r1 * c0 - A * xe - alpha * ye = 0 -> b - B * ye - beta * xe = 0 ->
  threshold < xe -> ~ statement_3_2 threshold.
Proof.
  intros Hx Hy Ex Ey Large Claim.
  destruct (Claim 0 (fun _ => xe) (fun _ => ye) xe) as [Gone _]; auto using tends_to_const.
  - intros t _. split; now apply grows_at_const.
  - apply (tends_to_unique _ _ _ (tends_to_const ye)) in Gone. lra.
Qed.

Theorem x_invades : alpha * (b / B) < a - r1 * c0 -> attracts_nothing 0 (b / B).
Proof.
  signs. intros Grows t0 x y S [Lx Ly].
  generalize (tends_to_unique _ _ _ Lx (x_follows_y _ _ _ S _ Ly)). rewrite Rmax_left by lra.
  apply Rlt_not_eq, Rdiv_lt_0_compat; lra.
Qed.

Theorem y_invades : beta * ((a - r1 * c0) / A) < b -> attracts_nothing ((a - r1 * c0) / A) 0.
Proof.
  signs. intros Grows t0 x y S [Lx Ly].
  generalize (tends_to_unique _ _ _ Ly (y_follows_x _ _ _ S _ Lx)). rewrite Rmax_left by lra.
  apply Rlt_not_eq, Rdiv_lt_0_compat; lra.
Qed.

Lemma attracts_nothing_unstable xe ye :
  0 <= xe -> 0 <= ye -> attracts_nothing xe ye -> ~ stable xe ye.
Proof.
  intros Hx Hy Nothing (eps & Heps & Attracts).
  destruct (toxicant_solutions_exist 0 (xe + eps / 2) (ye + eps / 2))
    as (x & y & S & Ex & Ey); try lra.
  apply (Nothing 0 x y S), Attracts; [easy | |]; apply Rabs_lt_between; lra.
Qed.

(** Remark 3.3 fails when either species can invade the other's equilibrium. *)
Theorem invasion_refutes_3_3 :
  alpha * (b / B) < a - r1 * c0 \/ 0 <= (a - r1 * c0) / A /\ beta * ((a - r1 * c0) / A) < b ->
  ~ statement_3_3.
Proof.
  signs. intros [Grows%x_invades | [Hx Grows%y_invades]] [Sx Sy].
  - revert Sy. apply attracts_nothing_unstable; [lra | now apply Rlt_le, Rdiv_lt_0_compat | easy].
  - revert Sx. apply attracts_nothing_unstable; [easy | lra | easy].
Qed.

End System.
