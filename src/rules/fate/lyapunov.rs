//! Volterra's Lyapunov function on the species that remain. See proofs/fate-lyapunov.md.

use serde::{Deserialize, Serialize};

use super::doubles::{at_most, depth_at_most, enclosed, log_at_most, positive_part, share_at_most, total};
use super::equilibrium::{Equilibrium, block};
use super::region::{Account, Region};
use super::{form, positive_weights, require_entries};
use crate::model::Community;
use crate::number::linear::Definiteness;
use crate::number::{Exact, Interval, Range, Rational};
use crate::rejection::{Rejection, require};

pub(super) const RULE: &str = "fate-lyapunov";
/// The most species that one function may cover.
pub(crate) const MOST_WEIGHED: usize = 500;

/// `V = sum d_i (x_i - x*_i - x*_i ln(x_i/x*_i))` over the live species.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lyapunov {
    /// The species present at `x*`. `None`: they may differ from one value of the parameters to the next.
    pub(crate) survivors: Option<Vec<usize>>,
    /// One `d_i` for each live species. `None`: they form a food web without loops, which fixes the weights.
    pub(crate) weights: Option<Vec<Exact>>,
    /// `(i, j, amount)`: `amount x_i (x_j - x*_j)` is moved from the decline of the absent `i` into the form.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) multipliers: Vec<(usize, usize, Exact)>,
}

/// What a Lyapunov function proves.
pub(super) enum Descent {
    /// For each value of the parameters, some equilibrium attracts every positive solution.
    Somewhere,
    Towards(Box<Valley>),
}

/// `V' <= -sum drain_j x_j`, up to terms with finite integrals. Vectors run over all species.
pub(super) struct Valley {
    pub(super) survivors: Vec<usize>,
    /// The live species that are absent at the equilibrium.
    pub(super) absent: Vec<usize>,
    pub(super) equilibrium: Equilibrium,
    weights: Vec<Range>,
    /// The species that have multipliers, with upper bounds on them.
    borrowed: Vec<(usize, Vec<f64>)>,
    pub(super) drain: Vec<Rational>,
    /// Every positive solution tends to the equilibrium.
    pub(super) attracts: bool,
    /// `V` is conserved once the absent species are gone, so solutions circle the equilibrium for ever.
    pub(super) conserved: bool,
}

impl Region<'_> {
    /// Whether the function proves anything.
    pub(crate) fn admits(&self, lyapunov: &Lyapunov) -> bool {
        descent(self, lyapunov).is_ok()
    }

    /// Whether the function proves that an equilibrium attracts every positive solution.
    pub(crate) fn is_settled_by(&self, lyapunov: &Lyapunov) -> bool {
        descent(self, lyapunov).is_ok_and(|descent| descent.attracts())
    }
}

impl Descent {
    pub(super) fn attracts(&self) -> bool {
        match self {
            Self::Somewhere => true,
            Self::Towards(valley) => valley.attracts,
        }
    }
}

pub(super) fn descent(region: &Region, lyapunov: &Lyapunov) -> Result<Descent, Rejection> {
    let (community, live) = (region.community, region.live());
    let size = community.size();
    require!(live.len() <= MOST_WEIGHED, "a Lyapunov function may cover at most {MOST_WEIGHED} species");
    require_entries(&lyapunov.multipliers, size)?;
    let (weights, form) = match &lyapunov.weights {
        Some(given) => weighted(community, &live, given, &lyapunov.multipliers)?,
        None => food_web(community, &live)?,
    };
    let is_zero = |entry: &Range| *entry == Range::point(0);
    let (flat, damped): (Vec<_>, Vec<_>) = (0..live.len()).partition(|&a| form[a].iter().all(is_zero));
    let sign = form::sign(&block(&form, &damped, &damped));
    require!(sign != Definiteness::No, "the Lyapunov function is not proved never to rise");
    let Some(survivors) = &lyapunov.survivors else {
        require!(lyapunov.multipliers.is_empty(), "multipliers need a known equilibrium");
        require!(flat.is_empty() && sign == Definiteness::Positive, "the Lyapunov function does not fall strictly");
        return Ok(Descent::Somewhere);
    };

    let equilibrium = Equilibrium::on(community, survivors)?;
    let present = |&i: &usize| live.contains(&i) && *equilibrium.point[i].lo() > 0;
    require!(survivors.iter().all(present), "a survivor is not proved positive at the equilibrium");
    let absent: Vec<_> = live.iter().copied().filter(|j| !survivors.contains(j)).collect();
    require!(
        lyapunov.multipliers.is_empty() || (lyapunov.weights.is_some() && region.ceiling.is_some()),
        "multipliers need given weights and bounded solutions"
    );
    require!(
        lyapunov.multipliers.iter().all(|(i, j, _)| absent.contains(i) && live.contains(j)),
        "a multiplier must join an absent species to a live one"
    );
    let mut drain = vec![Rational::new(); size];
    let mut borrowed = Vec::new();
    for &i in &absent {
        require!(*equilibrium.invasion[i].hi() <= 0, "species {} may invade the equilibrium", i + 1);
        let mut effects = vec![0.0; size];
        drain[i] = -Rational::from(weights[i].lo() * equilibrium.invasion[i].hi());
        for (_, j, amount) in lyapunov.multipliers.iter().filter(|(own, ..)| *own == i) {
            effects[*j] = Interval::around(amount).hi();
            drain[i] += equilibrium.point[*j].scale(amount).lo();
        }
        drain[i] -= region.most(&effects).to_range()?.hi();
        require!(drain[i] >= 0, "the multipliers take more than the decline of species {} gives", i + 1);
        borrowed.extend(effects.iter().any(|&effect| effect != 0.0).then_some((i, effects)));
    }

    let mut still: Vec<_> = (0..size).map(|i| region.roof()[i] == 0.0 || drain[i] > 0).collect();
    let undrained: Vec<_> = damped.iter().copied().filter(|&a| !still[live[a]]).collect();
    if sign == Definiteness::Positive || form::sign(&block(&form, &undrained, &undrained)) == Definiteness::Positive {
        damped.iter().for_each(|&a| still[live[a]] = true);
    }
    let conserved = damped.is_empty()
        && live.iter().all(|&i| is_zero(&community.competition[i][i]))
        && region.events.is_empty()
        && lyapunov.multipliers.is_empty()
        && !survivors.is_empty()
        && absent.iter().all(|&j| drain[j] > 0);
    let attracts = comes_to_rest(community, survivors, still);
    let survivors = survivors.clone();
    let valley = Valley { survivors, absent, equilibrium, weights, borrowed, drain, attracts, conserved };
    Ok(Descent::Towards(Box::new(valley)))
}

/// The weights of all species, and a symmetric matrix over the live ones whose form is at most `2 y'(DC + N)y`.
type Weighted = (Vec<Range>, Vec<Vec<Range>>);

fn weighted(
    community: &Community,
    live: &[usize],
    given: &[Exact],
    multipliers: &[(usize, usize, Exact)],
) -> Result<Weighted, Rejection> {
    let mut weights = vec![Range::point(0); community.size()];
    let mut rows = block(&community.competition, live, live);
    for (a, weight) in positive_weights(given, live.len())?.into_iter().enumerate() {
        rows[a][a] = Range::point(rows[a][a].lo());
        rows[a].iter_mut().for_each(|entry| *entry = entry.scale(weight));
        weights[live[a]] = Range::point(weight);
    }
    for (i, j, amount) in multipliers {
        if let (Ok(a), Ok(b)) = (live.binary_search(i), live.binary_search(j)) {
            rows[a][b] = &rows[a][b] + &Range::point(&**amount);
        }
    }
    let row = |a: usize| (0..live.len()).map(|b| &rows[a][b] + &rows[b][a]).collect();
    Ok((weights, (0..live.len()).map(row).collect()))
}

/// Where each link joins a predator to its prey and no links form a loop, weights that depend on the coefficients
/// cancel every mixed term.
fn food_web(community: &Community, live: &[usize]) -> Result<Weighted, Rejection> {
    let (competition, zero) = (&community.competition, Range::point(0));
    let mut weights = vec![zero.clone(); community.size()];
    for &root in live {
        if weights[root] != zero {
            continue;
        }
        weights[root] = Range::point(1);
        let mut pending = vec![(root, root)];
        while let Some((i, parent)) = pending.pop() {
            for &j in live.iter().filter(|&&j| j != i && j != parent) {
                if competition[i][j] == zero && competition[j][i] == zero {
                    continue;
                }
                let ratio = (-&competition[i][j]).div(&competition[j][i])?;
                require!(*ratio.lo() > 0, "species {} and {} are not predator and prey", i + 1, j + 1);
                require!(weights[j] == zero, "the food web has a loop");
                weights[j] = (&weights[i] * &ratio).shortened()?;
                pending.push((j, i));
            }
        }
    }
    let mut form = vec![vec![zero; live.len()]; live.len()];
    for (a, &i) in live.iter().enumerate() {
        require!(*competition[i][i].lo() >= 0, "species {} may help itself", i + 1);
        form[a][a] = Range::point(weights[i].lo() * competition[i][i].lo());
    }
    Ok((weights, form))
}

/// LaSalle's argument. `still` marks the species known to sit at the equilibrium on every limit set. A survivor that
/// is still has growth rate 0 there, so if it depends on just one species that is not marked, that one is still too.
fn comes_to_rest(community: &Community, survivors: &[usize], mut still: Vec<bool>) -> bool {
    let zero = Range::point(0);
    while still.contains(&false) {
        let pinned_by = |&i: &usize| {
            let row = &community.competition[i];
            let mut moving = (0..row.len()).filter(|&j| !still[j] && row[j] != zero);
            moving.next().filter(|&j| still[i] && moving.next().is_none() && !row[j].contains(zero.lo()))
        };
        match survivors.iter().find_map(pinned_by) {
            Some(j) => still[j] = true,
            None => return false,
        }
    }
    true
}

impl Valley {
    /// Whether every absent species has a finite integral.
    pub(super) fn drains_all(&self) -> bool {
        self.absent.iter().all(|&j| self.drain[j] > 0)
    }

    /// At least `V(t)`, and at least `sum drain_j integral(x_j)`, for every solution from the box.
    fn height(&self, region: &Region, start: &[Interval], account: &Account) -> Interval {
        let point = enclosed(&self.equilibrium.point);
        let term = |i: usize| {
            let excess = |end: f64| {
                let ratio = Interval::point(end).and_then(|end| end.div(point[i]));
                let excess = ratio.and_then(|ratio| Ok(point[i] * (ratio - Interval::ONE - ratio.ln()?)));
                excess.map_or(f64::INFINITY, Interval::hi)
            };
            let own = match self.survivors.contains(&i) {
                true => excess(start[i].lo()).max(excess(start[i].hi())),
                false => start[i].hi(),
            };
            let harm = |(j, entry): (usize, &Interval)| if region.roof()[j] == 0.0 { entry.magnitude() } else { 0.0 };
            let from_gone: Vec<_> = region.doubles.competition[i].iter().enumerate().map(harm).collect();
            let distance = at_most(account.ceilings[i].max(point[i].hi()));
            Interval::enclosing(&self.weights[i]) * (at_most(own) + distance * account.overshoot(&from_gone))
        };
        let loan = |(i, effects): &(usize, Vec<f64>)| at_most(account.ceilings[*i]) * account.overshoot(effects);
        positive_part(total(region.live().into_iter().map(term).chain(self.borrowed.iter().map(loan))))
    }

    /// Bounds `ln K` in `x_j(t) <= K exp(invasion_j t)` for each of `losers`, from a box of starts.
    /// `mixes` are those of [`Equilibrium::enclosed`]. Needs [`Self::drains_all`].
    pub(super) fn log_factors(
        &self,
        region: &Region,
        mixes: &[Vec<Interval>],
        losers: &[usize],
        start: &[Interval],
    ) -> Vec<f64> {
        let account = region.account(start);
        let height = self.height(region, start, &account);
        let swing = |&k: &usize| {
            let rest = Interval::enclosing(&self.equilibrium.point[k]);
            let depth = share_at_most(height, (Interval::enclosing(&self.weights[k]) * rest).lo());
            let reach = depth + (depth + depth).sqrt().unwrap_or(at_most(f64::INFINITY));
            let peak = (rest * (Interval::ONE + reach)).hi().min(account.ceilings[k]);
            let rise = log_at_most(peak) + depth_at_most(start[k].lo());
            let fall = log_at_most(start[k].hi()) + depth_at_most(rest.lo()) + reach;
            (positive_part(rise), positive_part(fall))
        };
        let swings: Vec<_> = self.survivors.iter().map(swing).collect();
        let competition = &region.doubles.competition;
        let factor = |&j: &usize| {
            let moved = |(&weight, &(rise, fall)): (&Interval, &(Interval, Interval))| {
                at_most((positive_part(weight) * rise).hi().max((positive_part(-weight) * fall).hi()))
            };
            let excess = |l: usize| {
                let mixed = total(mixes[j].iter().zip(&self.survivors).map(|(&weight, &k)| weight * competition[k][l]));
                positive_part(mixed - competition[j][l])
            };
            let per_drain = |&l: &usize| share_at_most(excess(l), Interval::around(&self.drain[l]).lo()).hi();
            let from_absent = height * at_most(self.absent.iter().map(per_drain).fold(0.0, f64::max));
            let from_gone: Vec<_> =
                (0..start.len()).map(|l| if region.roof()[l] == 0.0 { excess(l).hi() } else { 0.0 }).collect();
            let from_survivors = total(mixes[j].iter().zip(&swings).map(moved));
            (log_at_most(start[j].hi()) + from_survivors + from_absent + account.overshoot(&from_gone)).hi()
        };
        losers.iter().map(factor).collect()
    }
}
