//! `fate` and `fate-from-start`: known outcomes, bad witnesses, and agreement with simulation.

#[path = "../../benches/communities/mod.rs"]
mod communities;

use communities::{Community, agree, uniform};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{certified, first_claim, number, project_file, verify};

const BISTABLE: (&str, &str) = ("[1, 1]", "[[-1, -2], [-2, -1]]");
const WEAK: (&str, &str) = ("[1, 1]", "[[-1, -0.5], [-0.5, -1]]");
const CHAIN: &str = "[[-1, -1, 0], [1, 0, -1], [0, 1, 0]]";
/// Each species alone is invaded by the next, and solutions spiral out to that cycle.
const CYCLIC: (&str, &str) = ("[1, 1, 1]", "[[-1, -0.8, -1.3], [-1.3, -1, -0.8], [-0.8, -1.3, -1]]");

fn fate((growth, interaction): (&str, &str)) -> String {
    format!("[model]\nkind = 'glv'\ngrowth = {growth}\ninteraction = {interaction}\n[[claim]]\ntheorem = 'fate'\n")
}

fn from_start(model: (&str, &str), state: &str) -> String {
    fate(model).replace("'fate'", "'fate-from-start'") + &format!("[initial]\nstate = {state}\n")
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn floats(value: &Value) -> Vec<f64> {
    list(value).iter().map(|entry| number(entry).to_f64()).collect()
}

/// "species: rate" for each extinction.
fn rates(claim: &Value) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap_or("none").to_owned();
    list(&claim["extinction"]).iter().map(|own| format!("{}: {}", text(&own["species"]), text(&own["rate"]))).collect()
}

fn bounds_of(claim: &Value, name: &str) -> Vec<f64> {
    floats(&list(&claim["figures"]).iter().find(|figure| figure["name"] == name).unwrap()["bounds"])
}

#[test]
fn known_limits_and_rates() {
    for (model, limit, dying) in [
        (WEAK, json!(["2/3", "2/3"]), vec![]),
        (("[1, 1]", "[[-1, 0.5], [0.5, -1]]"), json!(["2", "2"]), vec![]),
        (("[3, 1]", "[[-1, 0], [-1, -1]]"), json!(["3", "0"]), vec!["x2: 2"]),
        (("[3, -1, -1]", CHAIN), json!(["2", "1", "1"]), vec![]),
        (("[1.5, -1, -1]", CHAIN), json!(["1", "1/2", "0"]), vec!["x3: 1/2"]),
        (("[3, -1, -2]", "[[-1, -1, -1], [1, 0, 0], [1, 0, 0]]"), json!(["1", "2", "0"]), vec!["x3: 1"]),
        // x2 decays like 1/t, so it has no rate.
        (("[-1, 0]", "[[0, 0], [0, -1]]"), json!(["0", "0"]), vec!["x1: 1", "x2: none"]),
    ] {
        let claim = first_claim(&fate(model));
        assert_eq!((&claim["verdict"], &claim["limit"]), (&json!("proved"), &limit), "{model:?}");
        assert_eq!(rates(&claim), dying, "{model:?}");
    }
}

#[test]
fn each_kind_of_refutation() {
    for (model, reason) in [
        (BISTABLE, "one sink has x1 alone, and another has x2 alone"),
        (CYCLIC, "unstable"),
        (("[1, 1]", "[[-1, 2], [2, -1]]"), "grows without bound"),
        (("[1, 1]", "[[-1, -1], [-1, -1]]"), "two equilibria"),
        (("[1, -1]", "[[0, -1], [1, 0]]"), "oscillate for ever"),
        (("['[0.9, 1.1]', 1]", BISTABLE.1), "one sink has"),
    ] {
        let claim = first_claim(&fate(model));
        assert_eq!(claim["verdict"], "refuted", "{model:?}");
        assert!(claim["summary"].as_str().unwrap().contains(reason), "{}", claim["summary"]);
    }
}

#[test]
fn extinctions_are_listed_whatever_the_verdict() {
    let hopeless_third = ("[1, 1, 0.5]", "[[-1, -2, -1], [-2, -1, -1], [-2, -2, -1]]");
    let claim = first_claim(&fate(hopeless_third));
    assert_eq!((&claim["verdict"], &claim["extinction"][0]["species"]), (&json!("refuted"), &json!("x3")));

    let shipped = |name: &str| {
        let text = project_file(format!("cases/papers/{name}.toml"));
        first_claim(&(text.split("[[claim]]").next().unwrap().to_owned() + "[[claim]]\ntheorem = 'fate'"))
    };
    let claim = shipped("ackleh-section-4");
    assert_eq!((&claim["verdict"], rates(&claim).len()), (&json!("refuted"), 18));
    assert!(["x2: 1/25", "y2: 3/125"].iter().all(|rate| rates(&claim).iter().any(|own| own == rate)));
    let claim = shipped("ahmad-periodic");
    assert_eq!((&claim["verdict"], rates(&claim).len()), (&json!("undecided"), 2));
    assert_eq!(shipped("toxicant-stable")["limit"], json!(["10/11", "17/22", "31/44"]));
}

#[test]
fn interval_parameters_enclose_the_limit() {
    // The chain rests at x1 = b1 - 1, x2 = 1 and x3 = b1 - 2.
    let claim = first_claim(&fate(("['[2.9, 3.1]', -1, -1]", CHAIN)));
    let top = bounds_of(&claim, "limit of x3");
    assert!(claim["limit"].is_null() && (0.89..=0.9).contains(&top[0]) && (1.1..1.11).contains(&top[1]), "{claim}");

    // Either species can lose here, so nobody may be said to die out.
    let claim = first_claim(&fate(("['[0.2, 3]', 1]", WEAK.1)));
    assert_eq!((&claim["verdict"], &claim["limit"], rates(&claim).len()), (&json!("proved"), &Value::Null, 0));
}

#[test]
fn the_tolerance_stays_below_the_true_threshold() {
    // A species is lost once (1 - e)^2 < (1 + e)^2 / 2, at e = 3 - 2 sqrt(2).
    let share = number(&first_claim(&fate(WEAK))["tolerance"]).to_f64();
    assert!((0.14..0.171_573).contains(&share), "{share}");
}

#[test]
fn a_start_settles_in_its_own_basin() {
    for (state, limit) in
        [("[0.6, 0.5]", ["1", "0"]), ("['[0.1, 0.5]', '[0.6, 1]']", ["0", "1"]), ("[0, 0.1]", ["0", "1"])]
    {
        assert_eq!(first_claim(&from_start(BISTABLE, state))["limit"], json!(limit), "{state}");
    }
    assert_eq!(first_claim(&from_start(BISTABLE, "['[0.4, 0.6]', 0.5]"))["verdict"], "refuted");
    // This start tends to the saddle, and rounding must not carry it into a basin.
    assert_eq!(first_claim(&from_start(BISTABLE, "[0.5, 0.5]"))["verdict"], "undecided");
    let survey = from_start(BISTABLE, "[0.6, 0.5]").replace("[[claim]]\ntheorem = 'fate-from-start'\n", "");
    assert_eq!(certified("check", &survey).1["claims"][1]["limit"], json!(["1", "0"]));
}

#[test]
fn any_field_may_have_a_basin() {
    let ode = |equations: &str, state: &str| {
        let model = format!("[model]\nkind = 'ode'\nvariables = ['x', 'y']\nequations = {equations}\n");
        first_claim(&format!("{model}[initial]\nstate = {state}\n[[claim]]\ntheorem = 'fate-from-start'"))
    };
    // The energy is below the hump at 0, so the solution stays in the left well.
    assert_eq!(ode("['y', 'x - x^3 - y/2']", "[-1.3, 0]")["limit"], json!(["-1", "0"]));
    let claim = ode("['2 - x^2', '-x*y']", "[1, 1]");
    assert!(claim["limit"].is_null() && agree(&bounds_of(&claim, "limit of x"), &[2f64.sqrt(); 2]));
    // y(t) exp(sqrt(2) t) rises to 2/(1 + 1/sqrt(2)), whose logarithm is 0.15835.
    assert!((0.158_35..1.0).contains(&number(&claim["extinction"][0]["log_factor"]).to_f64()), "{claim}");
}

/// Asserts that `verify` turns the witness down for the reason given.
fn assert_rejected(mut certificate: Value, witness: Value, reason: &str) {
    certificate["claims"][0]["witness"] = witness.clone();
    let run = verify(&certificate);
    assert!(run.status == 1 && (run.stdout.clone() + &run.stderr).contains(reason), "{witness}: {}", run.stderr);
}

#[test]
fn bad_proofs_are_rejected() {
    let lyapunov = |survivors: Value, weights: Value| json!({"lyapunov": {"survivors": survivors, "weights": weights}});
    let eliminate = |species: usize, mix: Value| json!({"steps": [{"eliminate": {"species": species, "mix": mix}}]});
    let borrow = |multipliers: Value| json!({"steps": ["tighten"], "lyapunov": {"survivors": [0], "weights": ["1", "1"], "multipliers": multipliers}});
    let biomass =
        |reserve: &str, spare: Value| json!({"biomass": {"weights": ["1", "1"], "reserve": reserve, "spare": spare}});
    let against = |reason: Value| json!({"against": reason});
    let sinks = |a: Value, b: Value| against(json!({"sinks": [{"present": a}, {"present": b}]}));
    let unstable = |metric: Value| against(json!({"unstable": {"present": [0, 1], "metric": metric}}));
    let ones = || json!(["1", "1"]);
    let exploding = ("[1, 1]", "[[-1, 2], [2, -1]]");
    let weak = vec![
        (lyapunov(json!([0]), ones()), "may invade"),
        (lyapunov(json!([0, 1]), json!(["1", "100"])), "never to rise"),
        (lyapunov(json!([0, 1]), json!(["1", "0"])), "must be positive"),
        (lyapunov(json!([0, 1]), json!(["1"])), "1 weights for 2"),
        (lyapunov(json!([0, 7]), ones()), "does not exist"),
        (lyapunov(json!([0, 1]), Value::Null), "not predator and prey"),
        (eliminate(1, json!([[0, "1/2"]])), "not proved to outgrow"),
        (eliminate(1, json!([[0, "2"]])), "not proved to outgrow"),
        (eliminate(1, json!([[0, "-1"]])), "must be positive"),
        (eliminate(2, json!([])), "not there"),
        (json!({"steps": vec!["tighten"; 17]}), "at most 16"),
        (sinks(json!([0]), json!([1])), "resist invasion"),
        (unstable(json!([["1", "0"], ["0", "1"]])), "not proved unstable"),
        (unstable(json!([["-1", "0"], ["0", "1"]])), "does not fall"),
        (unstable(json!([["1", "0"], ["1", "1"]])), "not symmetric"),
        (unstable(json!([["1"]])), "wrong size"),
        (against(json!({"rivals": [["2/3", "2/3"], ["1", "0"]]})), "not an equilibrium that resists"),
        (against(json!({"rivals": [["2/3", "2/3"], ["2/3", "2/3"]]})), "the same"),
        (against(json!({"growth": ["1", "1"]})), "not proved to grow"),
    ];
    let bistable = vec![
        (lyapunov(json!([0]), ones()), "never to rise"),
        (lyapunov(Value::Null, ones()), "never to rise"),
        (borrow(json!([[1, 0, "-4"]])), "take more than"),
        (borrow(json!([[0, 1, "-4"]])), "must join an absent"),
        (sinks(json!([0]), json!([0])), "the same"),
        (sinks(json!([0]), json!([0, 1])), "not proved to be a sink"),
    ];
    let unbounded = vec![
        (json!({"steps": ["tighten"]}), "not proved to be bounded"),
        (biomass("1/2", json!([])), "outweigh"),
        (biomass("1/2", json!([[0, 1, "-4"]])), "cannot be negative"),
        (biomass("-2", json!([])), "between 0 and 1"),
    ];
    let food_loop = ("[1, 1, 1]", "[[-1, -1, 1], [2, -1, -1], [-1, 1, -1]]");
    let saturating = ("[3, 1]", WEAK.1);
    for (model, proofs) in [
        (WEAK, weak),
        (BISTABLE, bistable),
        (exploding, unbounded),
        (CYCLIC, vec![(json!({"steps": ["invasions"]}), "may return")]),
        (food_loop, vec![(lyapunov(json!([0, 1, 2]), Value::Null), "has a loop")]),
        (saturating, vec![(lyapunov(json!([0, 1]), ones()), "not proved positive")]),
        (("[1, -1]", "[[-1, -1], [2, 0]]"), vec![(biomass("1/2", json!([])), "gains from meetings")]),
    ] {
        let certificate = certified("check", &fate(model)).1;
        for (proof, reason) in proofs {
            assert_rejected(certificate.clone(), json!({"fate": {"community": {"proof": proof}}}), reason);
        }
    }
    let certificate = certified("check", &fate(WEAK)).1;
    let mut witness = certificate["claims"][0]["witness"].clone();
    witness["fate"]["community"]["tolerance"][0] = json!("0.18");
    assert_rejected(certificate, witness, "not proved");
}

#[test]
fn bad_basins_are_rejected() {
    let edited = |state: &str, edits: Vec<(&str, Value, &str)>| {
        let certificate = certified("check", &from_start(BISTABLE, state)).1;
        for (place, value, reason) in edits {
            let mut witness = certificate["claims"][0]["witness"].clone();
            *witness["basin"].pointer_mut(place).unwrap() = value;
            assert_rejected(certificate.clone(), witness, reason);
        }
    };
    let trap_at = |centre: [&str; 2]| json!({"centre": centre, "frame": [["100", "0"], ["0", "100"]], "rate": "0.1"});
    let other_sink = json!({"centre": ["0", "1"], "frame": [["400", "0"], ["0", "100"]], "rate": "0.1"});
    edited(
        "[0.6, 0.5]",
        vec![
            ("/settles/trap", other_sink, "does not end inside"),
            ("/settles/trap", trap_at(["1/3", "1/3"]), "draw together"),
            ("/settles/trap/centre", json!(["1.05", "0"]), "basin"),
            ("/settles/trap/centre", json!(["1"]), "must have 2"),
            ("/settles/trap/frame", json!([["1", "0"], ["0", "1"]]), "draw together"),
            ("/settles/trap/frame", json!([["1", "1"], ["1", "1"]]), "invertible"),
            ("/settles/trap/rate", json!("2"), "draw together"),
            ("/settles/trap/rate", json!("0"), "draw together"),
        ],
    );
    edited("['[0.4, 0.6]', 0.5]", vec![("/parts/0/0/0", json!(["0.3", "0.3"]), "outside the initial box")]);
}

#[test]
fn a_variable_that_may_leave_zero_is_not_left_out() {
    // x = t^2/4 is a solution too.
    let model = "[model]\nkind = 'ode'\nvariables = ['x', 'y']\nequations = ['sqrt(x)', '-y']\n";
    let (status, certificate) =
        certified("check", &format!("{model}[initial]\nstate = [0, 0.1]\n[[claim]]\ntheorem = 'fate-from-start'"));
    assert_eq!(status, 3);
    let trap = json!({"centre": ["0"], "frame": [["1"]], "rate": "0.5"});
    let witness = json!({"basin": {"settles": {"trap": trap, "until": "0", "plan": {"pieces": []}}}});
    assert_rejected(certificate, witness, "not proved to stay there");
}

/// Holds a claim against a simulation from `start`; returns how many extinction bounds that tested.
fn assert_consistent(community: &Community, claim: &Value, start: &[f64]) -> usize {
    if let Some(limit) = (claim["verdict"] == "proved").then(|| community.limit(start)).flatten() {
        assert!(agree(&limit, &floats(&claim["limit"])), "{limit:?}\n{}", community.case());
    }
    let step = 0.02;
    let run: Vec<_> = community.logarithms(start, step).take(5_000).collect();
    let bounded: Vec<_> = list(&claim["extinction"]).iter().filter(|bound| !bound["log_factor"].is_null()).collect();
    for bound in &bounded {
        let species = bound["species"].as_str().unwrap()[1..].parse::<usize>().unwrap() - 1;
        let [rate, factor] = ["rate", "log_factor"].map(|key| number(&bound[key]).to_f64());
        let obeys = |(count, logs): (usize, &Vec<f64>)| logs[species] <= factor - rate * step * count as f64 + 1e-6;
        assert!(run.iter().enumerate().all(obeys), "{bound}\n{}", community.case());
    }
    bounded.len()
}

#[test]
fn simulation_contradicts_no_proof() {
    let mut rng = Rng::with_seed(5);
    let (mut proved, mut bounds) = (0, 0);
    for round in 0..48 {
        // Every other community has helpful interactions too, and a species that dies on its own.
        let mixed = round % 2 == 1;
        let mut community = Community::random(&mut rng, 2 + round % 5, if mixed { -0.6 } else { 0.05 }, 1.2);
        community.growth[0] *= if mixed { -0.25 } else { 1.0 };
        let start: Vec<_> = community.growth.iter().map(|_| uniform(&mut rng, 0.01, 2.0)).collect();
        let claim = first_claim(&format!("{}[initial]\nstate = {start:?}", community.case()));
        bounds += assert_consistent(&community, &claim, &start);
        if claim["verdict"] == "proved" {
            proved += 1;
            assert!(list(&claim["extinction"]).iter().all(|bound| !bound["log_factor"].is_null()), "{claim}");
            let other = community.limit(&community.random_start(&mut rng));
            assert!(other.is_none_or(|limit| agree(&limit, &floats(&claim["limit"]))), "{}", community.case());
        }
    }
    assert!(proved >= 40 && bounds >= 40, "{proved} proved, {bounds} bounds");
}

#[test]
fn simulation_contradicts_no_basin() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..8 {
        let community = Community::random(&mut rng, 4, 0.5, 2.0);
        let start: Vec<_> = (0..4).map(|_| uniform(&mut rng, 0.01, 2.0)).collect();
        let case = community.case().replace("'fate'", "'fate-from-start'") + &format!("[initial]\nstate = {start:?}");
        let claim = first_claim(&case);
        assert_eq!(claim["verdict"], "proved", "{case}");
        assert!(assert_consistent(&community, &claim, &start) > 0, "{case}");
    }
}
