(** System (5) of Buenavista, Subido and Liwagon (2023), where the body burden [c] moves:

      x' = x (a - r1 c - A x - alpha y),   y' = y (b - B y - beta x),   c' = g x + h - L c.

    The paper's parameters enter as g = gamma theta, h = a1 cE and L = L1 + L2. *)

From LVCert Require Export Picard.

(** The weight with which a winner outcompetes a loser in both columns. *)
Lemma weight_between loser winner p q r s :
  0 < p -> 0 < q -> 0 < r -> 0 < s -> loser * q < p * winner -> loser * s < r * winner ->
  exists w, 0 < w /\ w * q <= p /\ w * s <= r /\ loser < w * winner.
Proof.
  intros Hp Hq Hr Hs First%Rlt_div_r Second%Rlt_div_r; [| easy..].
  exists (Rmin (p / q) (r / s)). repeat split.
  - apply Rmin_glb_lt; now apply Rdiv_lt_0_compat.
  - now apply Rle_div_r, Rmin_l.
  - now apply Rle_div_r, Rmin_r.
  - apply Rmin_case; lra.
Qed.

Section System.

Variables a A alpha b B beta r1 g h L : R.

(** * Statements *)

Definition burden_parameters : Prop :=
  0 < a /\ 0 < A /\ 0 < alpha /\ 0 < b /\ 0 < B /\ 0 < beta /\ 0 < r1 /\ 0 < g /\ 0 < h /\ 0 < L.

(** [x], [y] and [c] are a positive solution from time [t0] on. *)
Definition burden_solution (t0 : R) (x y c : R -> R) : Prop :=
  forall t, t0 <= t ->
    grows_at x t (a - r1 * c t - A * x t - alpha * y t) /\
    grows_at y t (b - B * y t - beta * x t) /\
    0 < c t /\ is_derive c t (g * x t + h - L * c t).

(** Formulas (i) to (iii) of Theorem 4.1. *)
Definition components (xe ye ce : R) : Prop :=
  ce = (h + g * xe) / L /\ xe = (a - r1 * ce - alpha * ye) / A /\ ye = (b - beta * xe) / B.

(** The two inequalities that Theorem 4.1 assumes. *)
Definition inequalities_4_1 (xe ce : R) : Prop :=
  (h + g * xe) / L < a / r1 /\ (a - r1 * ce) / beta < b / B.

(** An equilibrium with those components is feasible. The paper calls (0, b/B)
    feasible, so a component may be 0. *)
Definition feasible_equilibrium : Prop :=
  exists xe ye ce, components xe ye ce /\ 0 <= xe /\ 0 <= ye /\ 0 <= ce.

(** Theorem 4.1 up to "a feasible equilibrium exists". What it adds about limits
    and stability is left off, so to refute this is to refute the whole. *)
Definition statement_4_1 : Prop :=
  forall t0 x y c limit xe ye ce,
    burden_solution t0 x y c -> tends_to c limit ->
    components xe ye ce -> inequalities_4_1 xe ce -> feasible_equilibrium.

(** The growth rate and self-limitation of [x] once the burden has settled. *)
Let a0 := a - r1 * h / L.
Let Ae := A + r1 * g / L.

Definition y_dominates : Prop := a0 * beta < Ae * b /\ a0 * B < alpha * b.
Definition x_dominates : Prop := Ae * b < a0 * beta /\ alpha * b < a0 * B.

(** * Proofs *)

Hypothesis positive : burden_parameters.

Local Ltac signs :=
  destruct positive as (Ha & HA & Halpha & Hb & HB & Hbeta & Hr1 & Hg & Hh & HL).

Let Ae_pos : 0 < Ae.
Proof. signs. unfold Ae. assert (0 < r1 * g / L) by (apply Rdiv_lt_0_compat; nra). lra. Qed.

Theorem burden_solutions_exist t0 x0 y0 c0 :
  0 < x0 -> 0 < y0 -> 0 < c0 ->
  exists x y c, burden_solution t0 x y c /\ x t0 = x0 /\ y t0 = y0 /\ c t0 = c0.
Proof.
  signs. intros Hx Hy Hc.
  set (xtop := Rmax (ln x0) (a / A)). set (ytop := Rmax (ln y0) (b / B)).
  set (ctop := Rmax c0 ((g * exp xtop + h) / L)). set (cbottom := Rmin c0 (h / L)).
  assert (c0 <= ctop) by apply Rmax_l.
  assert (0 < cbottom) by (apply Rmin_glb_lt, Rdiv_lt_0_compat; easy).
  set (clamp := fun z => Rmax 0 (Rmin z ctop)).
  set (three := fun T (p q r : T) (i : nat) => match i with 0%nat => p | 1%nat => q | _ => r end).
  destruct (picard_clipped 3 (three _ a b h)
              (three _ (three _ A alpha r1) (three _ beta B 0) (three _ (- g) 0 L))
              (three _ (capped xtop) (capped ytop) clamp)
              t0 (three _ (ln x0) (ln y0) c0)) as [z Hz].
  { intros [| [|]]; [apply capped_clipping.. | apply clamp_clipping; lra]. }
  destruct (Hz 0%nat) as [Sx Dx], (Hz 1%nat) as [Sy Dy], (Hz 2%nat) as [Sc Dc]; try lia.
  clear Hz. unfold sum in *. simpl in *. clear three.
  assert (forall top s, 0 < capped top s <= exp top) as Range
    by (split; [apply exp_pos | apply exp_le, Rmin_r]).
  assert (forall top s p q, 0 < q -> p / q <= top -> top < s -> p <= q * capped top s) as Crowded.
  { intros top s p q Hq High%Rle_div_l Over; [| easy]. unfold capped. rewrite Rmin_right by lra.
    pose proof (exp_ineq1_le top). nra. }
  assert (forall t, t0 <= t -> z 0%nat t <= xtop) as Ux.
  { eapply barrier; [| rewrite Sx; apply Rmax_l]. intros t _. split; [apply Dx |].
    intros Over%(Crowded _ _ a A HA (Rmax_r _ _)). fold xtop in Over. cbv beta.
    pose proof (Range ytop (z 1%nat t)). assert (0 <= clamp (z 2%nat t)) by apply Rmax_l. nra. }
  assert (forall t, t0 <= t -> z 1%nat t <= ytop) as Uy.
  { eapply barrier; [| rewrite Sy; apply Rmax_l]. intros t _. split; [apply Dy |].
    intros Over%(Crowded _ _ b B HB (Rmax_r _ _)). fold ytop in Over. cbv beta.
    pose proof (Range xtop (z 0%nat t)). nra. }
  assert (forall t, t0 <= t -> z 2%nat t <= ctop) as Uc.
  { eapply barrier; [| lra]. intros t _. split; [apply Dc |]. intros Over. unfold clamp.
    rewrite Rmin_right, (Rmax_right 0) by lra. pose proof (Range xtop (z 0%nat t)).
    assert ((g * exp xtop + h) / L <= ctop) as High%Rle_div_l; [apply Rmax_r | nra | easy]. }
  assert (forall t, t0 <= t -> - z 2%nat t <= - cbottom) as Lc.
  { eapply barrier; [| rewrite Sc; apply Ropp_le_contravar, Rmin_l].
    intros t Ht. split; [apply d_opp, Dc |]. intros Under. cbv beta in *.
    assert (clamp (z 2%nat t) <= cbottom)
      by (unfold clamp; rewrite Rmin_left by auto; apply Rmax_lub; lra).
    pose proof (Range xtop (z 0%nat t)).
    assert (cbottom <= h / L) as Low%Rle_div_r; [apply Rmin_r | nra | easy]. }
  exists (fun t => exp (z 0%nat t)), (fun t => exp (z 1%nat t)), (z 2%nat).
  split; [| now rewrite Sx, Sy, !exp_ln]. intros t Ht.
  specialize (Dx t). specialize (Dy t). specialize (Dc t). specialize (Lc t Ht).
  unfold clamp, capped in Dx, Dy, Dc.
  rewrite !Rmin_left, (Rmax_right 0) in Dx, Dy, Dc by (auto; lra).
  split; [| split; [| split; [lra |]]]; try apply grows_at_exp; (eapply d_eq; [eassumption | ring]).
Qed.

Section Trajectory.

Variables (t0 : R) (x y c : R -> R).
Hypothesis solves : burden_solution t0 x y c.

Let x_pos t : t0 <= t -> 0 < x t.
Proof. apply solves. Qed.

Let y_pos t : t0 <= t -> 0 < y t.
Proof. apply solves. Qed.

Lemma burden_bounded : exists U, forall t, t0 <= t -> ln (x t) <= U /\ ln (y t) <= U /\ c t <= U.
Proof.
  signs. set (X := Rmax (x t0) (a / A)). set (Y := Rmax (y t0) (b / B)).
  assert (forall t, t0 <= t -> x t <= X) as Ux.
  { eapply logistic_bounded; [easy |]. intros t (G & [Py _] & Pc & _)%solves.
    split; [apply G | nra]. }
  assert (forall t, t0 <= t -> y t <= Y) as Uy.
  { eapply logistic_bounded; [easy |]. intros t ([Px _] & G & _)%solves. split; [apply G | nra]. }
  set (C := Rmax (c t0) ((g * X + h) / L)).
  assert (forall t, t0 <= t -> c t <= C) as Uc.
  { eapply barrier; [| apply Rmax_l]. intros t Ht. split; [now apply solves |].
    specialize (Ux t Ht). intros [_ Over%Rlt_div_l]%Rmax_Rlt; nra. }
  exists (X + Y + C). intros t Ht. destruct (solves t Ht) as ([Px _] & [Py _] & Pc & _).
  generalize (Ux t Ht), (Uy t Ht), (Uc t Ht), (ln_le_pred _ Px), (ln_le_pred _ Py). lra.
Qed.

(** Any mix of ln x - (r1 / L) c and ln y has a slope that is affine in x and y. *)
Lemma mix_falls p q :
  0 <= p * Ae + q * beta -> 0 <= p * alpha + q * B ->
  exists C, forall t, t0 <= t ->
    p * (ln (x t) - r1 / L * c t) + q * ln (y t) <= C + (p * a0 + q * b) * (t - t0).
Proof.
  signs. intros Ex Ey. set (V := fun t => p * (ln (x t) - r1 / L * c t) + q * ln (y t)).
  exists (V t0). intros t Ht.
  apply (slope_bound V
           (fun s => p * a0 + q * b - (p * Ae + q * beta) * x s - (p * alpha + q * B) * y s));
    [easy |].
  intros s [Hs _]. split; [| generalize (x_pos s Hs), (y_pos s Hs); nra].
  destruct (solves s Hs) as (Gx%d_ln & Gy%d_ln & _ & Dc). eapply d_eq.
  - apply d_plus; apply d_scale; [apply d_minus; [| apply d_scale] |]; eassumption.
  - unfold a0, Ae. field. lra.
Qed.

Theorem y_dominates_limits : y_dominates -> tends_to x 0 /\ tends_to c (h / L).
Proof.
  signs. intros [D1 D2]. pose proof Ae_pos.
  destruct (weight_between a0 b Ae beta alpha B) as (mu & ? & ? & ? & ?); try lra.
  destruct (mix_falls 1 (- mu)) as [C Falls]; try lra. destruct burden_bounded as [U Bound].
  assert (tends_to x 0) as Gone.
  { apply (dies_out_tends_to_0 t0 x (mu * b - a0) x_pos),
      (dies_out_by_ln _ _ _ (C + (r1 / L + mu) * U));
      [lra |].
    intros t Ht. split; [auto |].
    generalize (Falls t Ht), (Bound t Ht), (Rdiv_lt_0_compat _ _ Hr1 HL). nra. }
  split; [easy |]. apply (linear_limit t0 c (fun t => g * x t + h)); [easy | apply solves |].
  apply (tends_to_eq _ (g * 0 + h)); [| ring].
  apply tends_to_plus; [now apply tends_to_scale | apply tends_to_const].
Qed.

Lemma x_dominates_extinction : x_dominates -> tends_to y 0.
Proof.
  signs. intros [D1 D2]. pose proof Ae_pos.
  destruct (weight_between b a0 beta Ae B alpha) as (nu & ? & ? & ? & ?); try lra.
  destruct (mix_falls (- nu) 1) as [C Falls]; try lra. destruct burden_bounded as [U Bound].
  apply (dies_out_tends_to_0 t0 y (nu * a0 - b) y_pos), (dies_out_by_ln _ _ _ (C + nu * U));
    [lra |].
  intros t Ht. split; [auto |].
  assert (0 < r1 / L * c t)
    by (apply Rmult_lt_0_compat; [now apply Rdiv_lt_0_compat | now apply solves]).
  generalize (Falls t Ht), (Bound t Ht). nra.
Qed.

(** Once [y] is gone, a Lyapunov function draws the burden to its equilibrium. *)
Theorem x_dominates_limit : x_dominates -> tends_to c ((h + g * (a0 / Ae)) / L).
Proof.
  intros Dominates. pose proof (x_dominates_extinction Dominates) as Gone. signs. pose proof Ae_pos.
  set (xe := a0 / Ae). set (ce := (h + g * xe) / L). set (k := r1 / (2 * g)).
  assert (0 < xe) as Hxe by (destruct Dominates; apply Rdiv_lt_0_compat; nra).
  assert (0 < k) by (apply Rdiv_lt_0_compat; lra).
  rewrite tends_to_iff in *. intros eps Heps. set (level := k * eps ^ 2).
  assert (0 < level) by (apply Rmult_lt_0_compat; nra).
  set (gap := Rmin (L * level) (A * Rmin (xe * level / 4) (xe ^ 2 / 4))).
  assert (0 < gap) by (apply Rmin_glb_lt, Rmult_lt_0_compat, Rmin_glb_lt; nra).
  set (W := fun t => xe * well (x t / xe)).
  apply (in_the_end_from t0 (fun t => W t + k * (c t - ce) ^ 2 <= level)).
  2: { intros t Ht. unfold level.
       assert (0 <= W t) by (apply Rmult_le_pos, well_nonneg, Rdiv_lt_0_compat; auto; lra).
       intros Low. assert ((c t - ce) ^ 2 <= eps ^ 2) by nra. nra. }
  apply (sinks_below _ (fun t => - A * (x t - xe) ^ 2 - 2 * L * (k * (c t - ce) ^ 2)
                                 - alpha * (x t - xe) * y t) _ (gap / 2)); [lra |].
  assert (0 < gap / 2 / (alpha * xe)) as Tiny by (apply Rdiv_lt_0_compat; nra).
  apply (in_the_end_from t0 _ _ (Gone _ Tiny)). intros t Ht [_ Small].
  rewrite Rplus_0_l, <- Rle_div_r in Small by nra.
  destruct (solves t Ht) as ([Px Dx] & [Py _] & _ & Dc). split.
  - eapply d_eq; [apply d_plus |].
    + apply (d_chain (fun v => xe * well (v / xe)) x _ _ (1 - xe / x t) Dx). unfold well.
      auto_derive; [now apply Rdiv_lt_0_compat | field; lra].
    + apply (d_chain (fun v => k * (v - ce) ^ 2) c _ _ (2 * k * (c t - ce)) Dc).
      auto_derive; [easy | ring].
    + replace a with (Ae * xe + r1 * h / L) by (unfold xe, a0; field; lra).
      unfold ce, k, Ae. field. lra.
  - intros High. pose proof (well_small xe (x t) Hxe Px) as Well. fold (W t) in Well.
    pose proof (pow2_ge_0 (x t - xe)). pose proof (pow2_ge_0 (c t - ce)).
    assert (0 <= k * (c t - ce) ^ 2) by nra.
    assert (0 < alpha * (x t * y t)) by (apply Rmult_lt_0_compat; nra).
    enough (gap <= A * (x t - xe) ^ 2 + 2 * L * (k * (c t - ce) ^ 2)) by lra.
    destruct (Rle_lt_dec (W t) (level / 2)).
    + apply Rle_trans with (1 := Rmin_l _ _). nra.
    + apply Rle_trans with (1 := Rmin_r _ _).
      enough (Rmin (xe * level / 4) (xe ^ 2 / 4) <= (x t - xe) ^ 2) by nra.
      destruct (Rle_lt_dec (xe / 2) (x t));
        [apply Rle_trans with (1 := Rmin_l _ _) | apply Rle_trans with (1 := Rmin_r _ _)]; nra.
Qed.

End Trajectory.

Lemma dominance_infeasible : y_dominates \/ x_dominates -> ~ feasible_equilibrium.
Proof.
  signs. intros Dominates (xe & ye & ce & (Ec & Ex & Ey) & Hx & Hy & _).
  assert (b = beta * xe + B * ye) as Eb by (rewrite Ey; field; lra).
  assert (a0 = Ae * xe + alpha * ye) as Ea.
  { assert (A * xe = a - r1 * ce - alpha * ye) by (rewrite Ex; field; lra).
    unfold a0, Ae. subst ce. lra. }
  unfold y_dominates, x_dominates in Dominates. rewrite Ea, Eb in Dominates.
  destruct (Rle_lt_dec (Ae * B) (alpha * beta)); nra.
Qed.

(** When one species dominates, solutions exist, the burden converges along each
    of them, and no equilibrium is feasible. So Theorem 4.1 fails if its
    inequalities hold. *)
Theorem dominance_refutes_4_1 xe ye ce :
  y_dominates \/ x_dominates -> components xe ye ce -> inequalities_4_1 xe ce -> ~ statement_4_1.
Proof.
  intros Dominates Point Assumed Claim. apply (dominance_infeasible Dominates).
  destruct (burden_solutions_exist 0 1 1 1) as (x & y & c & S & _); try lra.
  destruct Dominates as [[_ Limit]%(y_dominates_limits _ _ _ _ S)
                        | Limit%(x_dominates_limit _ _ _ _ S)];
    exact (Claim _ _ _ _ _ _ _ _ S Limit Point Assumed).
Qed.

End System.
