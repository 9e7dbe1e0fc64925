//! Claims about solutions: proving them on the tube, and finding a solution on which they fail.

use super::analysis::as_point;
use super::counterexample::Hunt;
use super::descent::tenth_power;
use super::frame::{Dice, plain_member};
use super::prover::{Effort, Proof, Prover};
use crate::expr::normal::{Atom, Budget, Normal};
use crate::expr::{Expr, Leaf};
use crate::flow::{Plan, Problem};
use crate::model::{Region, System};
use crate::number::rational::{approx_rational, simplest_between};
use crate::number::{Exact, Range, Rational};
use crate::rules::sign::{ENCLOSURE_WORK, Goal, Path, Question, Span, Step, Values, Want, Witness, problem, signed};
use crate::search::plan::{Settings, enclose_with_effort};
use crate::search::simulate::{approx_field, approx_solution};

const TOLERANCE: f64 = 1e-10;
/// The samples of one trajectory that a goal is tried on.
const GLANCES: usize = 40;
const MOST_CORNERS: usize = 16;
/// The slices of ever finer tubes.
const SLICES: [usize; 2] = [512, 16_384];
/// Halvings of the initial box.
const MOST_HALVINGS: usize = 5;
/// The share of the integrator's usual work that an enclosure made for one claim may take.
const ENCLOSING_EFFORT: f64 = 0.05;
/// The work of proving a goal on the box around one stretch of the tube, for each node of its expression.
const STRETCH_WORK: u64 = 1_000;

/// A simulated solution, with the parameters at their midpoints.
pub(super) struct Trajectory {
    start: Vec<Rational>,
    parameters: Vec<f64>,
    points: Vec<(f64, Vec<f64>)>,
}

impl Trajectory {
    fn new(problem: &Problem, start: Vec<Rational>, work: &mut Budget) -> Self {
        let field = approx_field(problem.system);
        let cost = 1 + problem.system.field().iter().map(|equation| u64::from(equation.size())).sum::<u64>() / 6;
        let first = (problem.start.to_f64(), start.iter().map(Rational::to_f64).collect());
        let points = approx_solution(&field, first, problem.until.to_f64(), TOLERANCE);
        Self {
            points: points.take_while(|_| work.spend(cost).is_ok()).collect(),
            parameters: problem.system.parameters().iter().map(|own| own.range.mid().to_f64()).collect(),
            start,
        }
    }

    fn value(&self, expr: &Expr, (time, state): &(f64, Vec<f64>)) -> f64 {
        expr.approx_value(&|leaf| match leaf {
            Leaf::Time => *time,
            Leaf::Var(index) => state[index],
            Leaf::Param(index) => self.parameters[index],
            Leaf::Unknown(_) => f64::NAN,
        })
    }

    /// Whether the goal's expression is plainly negative somewhere on this solution.
    pub(super) fn contradicts(&self, goal: &Goal, path: &Path, work: &mut Budget) -> bool {
        let first = self.points.partition_point(|(time, _)| *time < path.times().lo().to_f64());
        let within = &self.points[first..self.points.partition_point(|(time, _)| *time <= path.times().hi().to_f64())];
        let glances = within.iter().step_by(within.len() / GLANCES + 1).chain(within.last());
        let values: Vec<_> = glances.map(|point| self.value(&goal.expr, point)).collect();
        let noise = 1e-7 * values.iter().fold(1.0, |size, value| value.abs().max(size));
        work.spend(1 + u64::from(goal.expr.size()) * values.len() as u64 / 16).is_err()
            || values.iter().any(|value| *value < -noise)
    }

    /// The value of `height` at a time, from the last point before it.
    fn value_at(&self, system: &System, height: &Expr, time: f64) -> f64 {
        let before = self.points.partition_point(|(own, _)| *own <= time).saturating_sub(1);
        let field = approx_field(system);
        let last = approx_solution(&field, self.points[before].clone(), time, TOLERANCE).take(100).last();
        last.filter(|point| point.0 == time).map_or(f64::NAN, |point| self.value(height, &point))
    }

    /// The least value of `height` during `times`, and when it is taken; or the first that is far below 0, since a
    /// solution that blows up cannot be followed to its least.
    fn lowest(&self, system: &System, height: &Expr, times: &Range) -> Option<(f64, f64)> {
        let valued = (self.points.iter().enumerate().filter(|(_, (time, _))| *time >= times.lo().to_f64()))
            .map(|(index, point)| (self.value(height, point), index));
        let far_below = -1.0 - self.value(height, self.points.first()?).abs();
        if let Some((value, index)) = valued.clone().find(|(value, _)| *value < far_below) {
            return Some((value, self.points[index].0));
        }
        let (least, index) = valued.filter(|(value, _)| !value.is_nan()).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let time = |index: usize| self.points[index.min(self.points.len() - 1)].0;
        let (mut from, mut to) = (time(index.saturating_sub(1)).max(times.lo().to_f64()), time(index + 1));
        let mut best = (least, time(index));
        for _ in 0..if from < to { 40 } else { 0 } {
            let thirds = [1.0, 2.0].map(|third| from + (to - from) * third / 3.0);
            let [early, late] = thirds.map(|time| (self.value_at(system, height, time), time));
            let better = if early.0 < late.0 { early } else { late };
            (from, to) = if early.0 < late.0 { (from, late.1) } else { (early.1, to) };
            best = if better.0 < best.0 { better } else { best };
        }
        Some(best)
    }
}

fn plan_for(problem: &Problem, precision: Option<u32>) -> Plan {
    enclose_with_effort(problem, &Settings { precision, ..Settings::default() }, ENCLOSING_EFFORT).pipe.plan().clone()
}

impl Prover {
    /// Proves a goal about solutions with the tube that it has.
    pub(super) fn along(&mut self, goal: &Goal, path: &Path, effort: Effort) -> Proof {
        let (times, start) = (path.times(), path.problem().start);
        let slices = if times.as_point().is_some() { &[] } else { path.slices() };
        let (cuts, work) = match slices.len() {
            0 => (Effort::FULL.cuts, self.work.left() / 2),
            1 => (12, 20 * STRETCH_WORK * u64::from(goal.expr.size())),
            _ => (0, STRETCH_WORK * u64::from(goal.expr.size())),
        };
        let on_cell = self.within(work, |prover| prover.then_prove(goal, Step::Cell, Effort { cuts, ..Effort::FULL }));
        let is_from_start = *times.hi() > start && (*times.lo() == start || slices.is_empty());
        (on_cell.or_else(|| is_from_start.then(|| self.attempt(|prover| prover.by_invariance(goal, path, effort)))?))
            .or_else(|| match goal.want {
                Want::Zero => self.then_prove(goal, Step::Squeeze, effort),
                _ => {
                    let middle = slices.get(slices.len().checked_sub(2)? / 2)?.to.clone();
                    self.then_prove(goal, Step::Cut(Leaf::Time.into(), middle.into()), effort)
                }
            })
    }

    /// Tries `f' >= 0`, and `f' >= g f` with a `g` that leaves only what `f'` is where `f` vanishes.
    fn by_invariance(&mut self, goal: &Goal, path: &Path, effort: Effort) -> Proof {
        let effort = Effort { derivatives: effort.derivatives.checked_sub(3)?, ..effort };
        let plain = Step::Invariant((&Expr::constant(0)).into());
        self.attempt(|prover| prover.then_prove(goal, plain, effort)).or_else(|| {
            let effort = Effort { derivatives: 0, ..effort };
            let slope = goal.expr.along(path.problem().system.field())?;
            let form = Normal::expand(&goal.expr, &mut self.work).ok()?;
            let on_zero_set = |leaf: Leaf| {
                let mut powers = form.numerator().in_powers_of(&Atom::Leaf(leaf));
                let factor = powers.pop_last().filter(|(power, _)| *power == 1)?.1.as_rational()?;
                let value = -powers.remove(&0).unwrap_or_default().to_expr() / Expr::constant(factor);
                Some(slope.substitute(&|own| (own == leaf).then(|| value.clone())))
            };
            let variables = goal.expr.leaves().into_iter().filter(|leaf| matches!(leaf, Leaf::Var(_)));
            [Expr::constant(0)].into_iter().chain(variables.filter_map(on_zero_set).take(3)).find_map(|rest| {
                let rate = Normal::expand(&((slope.clone() - rest) / goal.expr.clone()), &mut self.work).ok()?;
                // A rate that still divides by `f` is of no use where `f` is small.
                let core = form.numerator().split_content()?.2;
                let step = Step::Invariant((&rate.to_expr()).into());
                let is_whole = !rate.is_zero() && rate.denominator().all(|(factor, _)| *factor != core);
                is_whole.then(|| self.attempt(|prover| prover.then_prove(goal, step, effort)))?
            })
        })
    }

    /// Proves a goal about solutions with finer tubes, and then for the halves of the initial box.
    pub(super) fn refine(&mut self, goal: &Goal, known: Option<&Plan>, halvings: usize) -> Proof {
        let path = goal.path.as_ref()?;
        let problem = path.problem();
        (self.work.left() > 2 * ENCLOSURE_WORK).then_some(())?;
        let plan = known.cloned().unwrap_or_else(|| plan_for(&problem, None));
        let wide: Vec<_> = (0..problem.initial.len()).filter(|&i| problem.initial[i].as_point().is_none()).collect();
        let slices = match path.times().as_point() {
            Some(_) => &[0][..usize::from(known.is_none())],
            None if halvings == 0 || halvings == MOST_HALVINGS => &SLICES,
            None => &SLICES[..1],
        };
        let finer = |&slices: &usize| {
            self.attempt(|prover| prover.then_prove(goal, Step::Enclose(plan.clone(), slices), Effort::FULL))
        };
        slices.iter().find_map(finer).or_else(|| {
            let used = goal.expr.leaves();
            let weight = |&&i: &&usize| problem.initial[i].width() * (1 + u32::from(used.contains(&Leaf::Var(i))));
            let index = *wide.iter().max_by_key(weight).filter(|_| halvings < MOST_HALVINGS)?;
            let step = Step::CutStart(Leaf::Var(index).into(), problem.initial[index].mid().into());
            self.by(goal, step, |prover, half| prover.refine(half, None, halvings + 1))
        })
    }

    /// Simulates from the centre of the initial box and from some of its corners.
    pub(super) fn simulate(&mut self, problem: &Problem) {
        let wide: Vec<_> = (0..problem.initial.len()).filter(|&i| problem.initial[i].as_point().is_none()).collect();
        let centre: Vec<_> = problem.initial.iter().map(Range::mid).collect();
        let (mut dice, mut starts) = (Dice::default(), vec![centre.clone()]);
        for number in 0..if wide.is_empty() { 0 } else { MOST_CORNERS.min(1 << wide.len().min(8)) } {
            let mut corner = centre.clone();
            for (bit, &i) in wide.iter().enumerate() {
                let upper =
                    if 1 << wide.len().min(8) <= MOST_CORNERS { number >> bit & 1 == 1 } else { dice.roll() < 0.5 };
                corner[i] = if upper { problem.initial[i].hi() } else { problem.initial[i].lo() }.clone();
            }
            starts.push(corner);
        }
        let trajectories = starts.into_iter().map(|start| Trajectory::new(problem, start, &mut self.work));
        self.trajectories = trajectories.filter(|own| !own.points.is_empty()).collect();
    }
}

/// The search for a solution on which a claim fails.
pub(super) struct Chase<'q> {
    pub(super) question: &'q Question<'q>,
    pub(super) problem: &'q Problem<'q>,
    pub(super) times: Range,
}

impl Chase<'_> {
    fn confirm(&self, start: &[Rational], time: &Rational, functions: &Values, prover: &mut Prover) -> Option<Witness> {
        let start: Vec<Exact> = start.iter().cloned().map(Exact).collect();
        let problem = problem(self.question.context.case, self.question.one_start(&start).ok()?, time);
        [None, Some(192)].into_iter().take(if problem.start == *time { 1 } else { 2 }).find_map(|precision| {
            let plan = (prover.work.left() > ENCLOSURE_WORK).then(|| plan_for(&problem, precision))?;
            let goals = self.question.fails_on_solution((&start, time, &plan), functions, &mut prover.work).ok()?;
            let steps = prover.within(ENCLOSURE_WORK, |prover| prover.prove_all(&goals, Effort::FULL))?;
            let (start, time) = (start.clone(), time.clone().into());
            Some(Witness::Solution { start, time, plan, functions: as_point(functions), steps })
        })
    }

    /// A start at which the claim already fails.
    pub(super) fn at_start(&self, prover: &mut Prover) -> Option<Witness> {
        let confirm = |prover: &mut Prover, point: &Values| {
            let coordinate = |index| point.get(&Leaf::Var(index))?.as_rational().cloned();
            let start = (0..self.problem.initial.len()).map(coordinate).collect::<Option<Vec<_>>>()?;
            let mut functions = point.clone();
            functions.retain(|leaf, _| matches!(leaf, Leaf::Unknown(_)));
            self.confirm(&start, &self.problem.start, &functions, prover)
        };
        let applies = self.question.condition.region == Region::Flow || self.problem.start == self.problem.until;
        applies.then(|| Hunt { goal: &self.question.on_cell(), confirm: &confirm }.everywhere(prover))?
    }

    /// Constant values for the unknown functions in the claim: all plain, all least, all greatest.
    fn choices(&self) -> Vec<Values> {
        let cell = self.question.on_cell().cell;
        let choice = |end: Option<bool>| {
            let unknowns = cell.iter().filter(|(leaf, _)| matches!(leaf, Leaf::Unknown(_)));
            let value = |side: &Span| {
                let end = end.map(|upper| side.end(upper)).filter(|end| !end.is_open()).and_then(|end| end.value());
                Expr::constant(end.cloned().unwrap_or_else(|| plain_member(side)))
            };
            unknowns.map(|(&leaf, side)| (leaf, value(side))).collect()
        };
        let mut choices: Vec<Values> = [None, Some(false), Some(true)].map(choice).into();
        choices.dedup();
        choices
    }

    /// The simulated solution that comes nearest to failing. Unless `thorough`, it must plainly fail; if so, the
    /// start is first moved about the box.
    pub(super) fn later(&self, thorough: bool, prover: &mut Prover) -> Option<Witness> {
        let signs = if self.question.want == Want::Zero { &[false, true][..] } else { &[false] };
        let choices = self.choices();
        choices.iter().flat_map(|own| signs.iter().map(move |sign| (own, *sign))).find_map(|(functions, negative)| {
            let height = signed(self.question.margin.substitute(&|leaf| functions.get(&leaf).cloned()), negative);
            let lowest = |own: &Trajectory| own.lowest(self.problem.system, &height, &self.times);
            let ranked = prover.trajectories.iter().filter_map(|own| Some((lowest(own)?, own.start.clone())));
            let (mut best, mut start) = ranked.min_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
            let wide = || self.problem.initial.iter().enumerate().filter(|(_, side)| side.as_point().is_none());
            let moves = [1, 2, 4, 8, 16, 32]
                .into_iter()
                .flat_map(|part| wide().flat_map(move |side| [(side, part), (side, -part)]));
            prover.attempt(|prover| {
                for ((index, side), part) in moves.filter(|_| thorough) {
                    let mut moved = start.clone();
                    moved[index] += side.width() / part;
                    let trial =
                        side.contains(&moved[index]).then(|| Trajectory::new(self.problem, moved, &mut prover.work));
                    if let Some((low, trial)) =
                        trial.and_then(|own| Some((lowest(&own).filter(|low| low.0 < best.0)?, own)))
                    {
                        (best, start) = (low, trial.start);
                    }
                }
            });
            (thorough || best.0 < -1e-7).then_some(())?;
            let time =
                self.simple_time(&Trajectory::new(self.problem, start.clone(), &mut prover.work), &height, best)?;
            self.confirm(&start, &time, functions, prover)
        })
    }

    /// A simple time near `time` at which the failure is still at least half as deep.
    fn simple_time(&self, trajectory: &Trajectory, height: &Expr, (least, time): (f64, f64)) -> Option<Rational> {
        let within = |time: Rational| time.max(self.times.lo().clone()).min(self.times.hi().clone());
        let centre = within(approx_rational(time, 1e-13 * time.abs())?);
        let near = |digits: u32| {
            let reach = self.times.width() * tenth_power(digits);
            simplest_between(&within(centre.clone() - &reach), &within(centre.clone() + reach))
        };
        let is_deep = |time: &Rational| {
            !trajectory.points.is_empty()
                && trajectory.value_at(self.problem.system, height, time.to_f64()) <= least + least.abs() / 2.0
        };
        Some((1..12).map(near).find(is_deep).unwrap_or(centre))
    }
}
