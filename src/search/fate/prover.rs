//! The order in which the rules on a community are tried. Cheap ones, with small factors, come first.

use super::rest::{Rest, Sketch};
use super::{against, elimination, weights};
use crate::model::Community;
use crate::rules::fate::{Lyapunov, MOST_DOUBTFUL, MOST_PRESENT, MOST_ROUNDS, MOST_WEIGHED, Proof, Region, Step};

/// The box is tightened this many times before each new attempt.
const ROUNDS: [usize; 4] = [1, 1, 2, 8];
const _: () = assert!(ROUNDS[0] + ROUNDS[1] + ROUNDS[2] + ROUNDS[3] <= MOST_ROUNDS);
/// Where signs are in doubt, so many equilibria are tried as the limit.
const MOST_CANDIDATES: usize = 4;

pub(super) struct Prover<'a> {
    sketch: Sketch,
    region: Region<'a>,
    proof: Proof,
    /// Weights that were found for the live species as they now are.
    plain: Option<(Vec<usize>, Vec<Lyapunov>)>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(community: &'a Community) -> Option<Self> {
        let region = Region::new(community, None).ok()?;
        Some(Self { sketch: Sketch::of(community), region, proof: Proof::default(), plain: None })
    }

    /// The most that can be proved or refuted.
    pub(super) fn decide(mut self) -> Proof {
        let all = self.region.live();
        let first = (all.len() <= MOST_WEIGHED).then(|| self.sketch.pivot(all.clone(), &all)).flatten();
        if first.is_some_and(|rest| self.settles(&[rest], false)) {
            return self.proof;
        }
        if self.bound() {
            self.eliminate(&[]);
        }
        let mut rests = self.sketch.resistant(&self.region.live());
        self.proof.against = against::find(self.region.community, &self.sketch, &rests);
        let safe: Vec<_> = rests.iter().flat_map(|rest| rest.present.clone()).collect();
        rests.truncate(MOST_CANDIDATES);
        if !self.pursue(if self.proof.against.is_some() { &[] } else { &rests }, &safe) {
            self.keep_what_helps(&rests);
        }
        self.proof
    }

    /// A refutation, or a proof of who survives. It gives up early, and looks for no partial results.
    pub(super) fn classify(self) -> Option<Proof> {
        let community = self.region.community;
        let rests = self.sketch.resistant(&self.region.live());
        match (against::find(community, &self.sketch, &rests), &rests[..]) {
            (Some(against), _) => Some(Proof { against: Some(against), ..Proof::default() }),
            (None, [only]) if community.rests_on(&only.present) => self.confirm(&only.present),
            _ => None,
        }
    }

    /// A proof that exactly these species survive.
    pub(super) fn confirm(mut self, survivors: &[usize]) -> Option<Proof> {
        let rests = [self.sketch.rest(survivors.to_vec())?];
        let proved = self.settles(&rests, false) || (self.bound() && self.pursue(&rests, survivors));
        proved.then_some(self.proof)
    }

    /// Whether solutions are proved to be bounded.
    fn bound(&mut self) -> bool {
        let community = self.region.community;
        if !self.region.is_bounded() {
            self.proof.biomass = weights::biomass(community, &self.sketch);
            if let Ok(region) = Region::new(community, self.proof.biomass.as_ref()) {
                self.region = region;
            }
        }
        self.region.is_bounded()
    }

    fn take(&mut self, step: Step) -> bool {
        let taken = self.region.apply(&step).is_ok();
        self.proof.steps.extend(taken.then_some(step));
        taken
    }

    fn eliminate(&mut self, safe: &[usize]) {
        self.proof.steps.extend(elimination::exhaust(&mut self.region, &self.sketch, safe));
    }

    /// Shrinks the region until one of `rests` is proved to attract, or nothing more is gained.
    fn pursue(&mut self, rests: &[Rest], safe: &[usize]) -> bool {
        if !self.region.is_bounded() {
            return self.settles(rests, false);
        }
        self.eliminate(safe);
        if self.settles(rests, false) {
            return true;
        }
        for rounds in ROUNDS {
            let width =
                |region: &Region| region.roof().iter().zip(region.floor()).map(|(a, b)| a - b).collect::<Vec<_>>();
            let before = width(&self.region);
            (0..rounds).for_each(|_| _ = self.take(Step::Tighten));
            if width(&self.region).iter().zip(before).all(|(now, before)| *now >= 0.99 * before) {
                self.proof.steps.truncate(self.proof.steps.len() - rounds);
                self.replay();
                break;
            }
            self.eliminate(safe);
            if self.settles(rests, true) {
                return true;
            }
        }
        let doubtful = self.region.live().into_iter().filter(|species| !safe.contains(species)).count();
        if (1..=MOST_DOUBTFUL).contains(&doubtful) && self.take(Step::Invasions) {
            return self.settles(rests, false);
        }
        false
    }

    /// Brings the region back to where the steps lead.
    fn replay(&mut self) {
        if let Ok(region) = Region::new(self.region.community, self.proof.biomass.as_ref()) {
            self.region = region;
        }
        std::mem::take(&mut self.proof.steps).into_iter().for_each(|step| _ = self.take(step));
    }

    /// Lyapunov functions without multipliers or survivors that may suit the live species, cheapest first.
    fn plain(&mut self, thorough: bool) -> Vec<Lyapunov> {
        let live = self.region.live();
        let with = |weights| Lyapunov { survivors: None, weights, multipliers: Vec::new() };
        if !thorough {
            let balanced = weights::rounded(&weights::balanced(&self.sketch, &live));
            return [with(balanced), with(None)].into();
        }
        if self.plain.as_ref().is_none_or(|(known, _)| *known != live) {
            self.plain = Some((live, weights::optimal(&self.region, &self.sketch, None).into_iter().collect()));
        }
        self.plain.iter().flat_map(|(_, found)| found.clone()).collect()
    }

    /// Whether a Lyapunov function proves that one of `rests` attracts; if so the proof now has it.
    fn settles(&mut self, rests: &[Rest], with_multipliers: bool) -> bool {
        let live = self.region.live();
        let possible =
            |rest: &&Rest| rest.present.len() <= MOST_PRESENT && rest.present.iter().all(|i| live.contains(i));
        for rest in rests.iter().filter(possible).filter(|_| live.len() <= MOST_WEIGHED) {
            for effort in 0..2 + usize::from(with_multipliers && rest.present.len() < live.len()) {
                let found = match effort {
                    0 | 1 => self.plain(effort == 1),
                    _ => weights::optimal(&self.region, &self.sketch, Some(rest)).into_iter().collect(),
                };
                let mut aimed = found.into_iter().map(|own| Lyapunov { survivors: Some(rest.present.clone()), ..own });
                self.proof.lyapunov = aimed.find(|lyapunov| self.region.is_settled_by(lyapunov));
                if self.proof.lyapunov.is_some() {
                    return true;
                }
            }
        }
        false
    }

    /// Drops steps that removed nobody, and adds a Lyapunov function that proves less than one known limit.
    fn keep_what_helps(&mut self, rests: &[Rest]) {
        let mut live = self.region.live();
        while self.proof.steps.last().is_some_and(|step| !matches!(step, Step::Eliminate { .. })) {
            let Some(step) = self.proof.steps.pop() else { break };
            self.replay();
            if std::mem::replace(&mut live, self.region.live()) != live {
                self.take(step);
                break;
            }
        }
        if self.region.live().len() > MOST_WEIGHED {
            return;
        }
        let found = [self.plain(false), self.plain(true)].concat();
        let aims = [None].into_iter().chain(rests.iter().map(|rest| Some(rest.present.clone())));
        let aimed = |survivors: Option<Vec<usize>>| {
            found.iter().map(move |own| Lyapunov { survivors: survivors.clone(), ..own.clone() })
        };
        self.proof.lyapunov = aims.flat_map(aimed).find(|lyapunov| self.region.admits(lyapunov));
    }
}
