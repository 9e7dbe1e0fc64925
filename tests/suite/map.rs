//! `lvcert map`.

use rug::Rational;
use serde_json::{Value, json};

use crate::support::{Scratch, certified, number, project_file, verify};

const THREE: &str = "[model]\nkind = 'competitive'\ngrowth = [1, 1, '[0.1, 1]']\n\
                     competition = [[1, 0.25, 0.25], [0.25, 1, 0.25], [0.25, 0.25, 1]]\n";

fn risk() -> String {
    project_file("cases/maps/toxicant-risk.toml")
}

/// Each region's outcome and species, with the corners of each of its cells.
fn corners(document: &Value) -> Vec<(String, Vec<Rational>)> {
    let mut found = Vec::new();
    for region in document["map"]["regions"].as_array().unwrap().iter().filter(|own| own["outcome"] != "undecided") {
        let label = format!("{} {}", region["outcome"], region["species"]).replace('"', "");
        for cell in region["cells"].as_array().unwrap().iter().map(|cell| cell.as_array().unwrap()) {
            let corner = |signs: usize| (0..cell.len()).map(|axis| number(&cell[axis][signs >> axis & 1])).collect();
            found.extend((0..1 << cell.len()).map(|signs| (label.clone(), corner(signs))));
        }
    }
    found
}

#[test]
fn the_risk_map_agrees_with_the_invasion_rates_and_covers_the_box() {
    let (status, document) = certified("map", &risk());
    assert_eq!(status, 0);
    for (label, corner) in corners(&document) {
        let (competition, growth) = (&corner[0], 6u32 - corner[1].clone());
        let (u, v) = (growth.clone() * 2u32 - competition.clone() * 3u32, 6u32 - growth * competition);
        let expected = match () {
            () if u > 0 && v > 0 => "survivors [[exposed,unexposed]]",
            () if u < 0 && v < 0 => "two-sinks [[exposed],[unexposed]]",
            () if u > v => "survivors [[exposed]]",
            () if u < v => "survivors [[unexposed]]",
            () => "a line of equilibria",
        };
        assert_eq!(label, expected, "{corner:?}");
    }
    let length = |side: &Value| number(&side[1]) - number(&side[0]);
    let area = |cell: &Value| length(&cell[0]) * length(&cell[1]) / Rational::from((75, 4));
    let regions = document["map"]["regions"].as_array().unwrap();
    for region in regions {
        assert_eq!(region["cells"].as_array().unwrap().iter().map(area).sum::<Rational>(), number(&region["share"]));
    }
    assert_eq!(regions.iter().map(|region| number(&region["share"])).sum::<Rational>(), 1);
    assert_eq!((regions.len(), &regions[4]["share"]), (5, &document["map"]["undecided"]));
    assert!(number(&document["map"]["undecided"]) < Rational::from((1, 50)));
}

#[test]
fn a_dynamic_burden_is_mapped_between_its_exact_thresholds() {
    let case = project_file("cases/maps/toxicant-cycle-risk.toml").replace("\"[0.1, 3]\"", "2");
    let document = certified("map", &case).1;
    let mut seen = std::collections::BTreeSet::new();
    for (label, corner) in corners(&document) {
        let dose = corner[0].to_f64();
        let (both, oscillates) = ((0.2..=3.0).contains(&dose), (1.0..=2.330_170_931_85).contains(&dose));
        let allowed = match label.as_str() {
            "survivors [[exposed]]" => dose <= 0.2,
            "permanent [[exposed,unexposed]]" => both,
            "permanent-stable [[exposed,unexposed]]" => both && !oscillates,
            "permanent-unstable [[exposed,unexposed]]" => oscillates,
            "survivors [[unexposed]]" => dose >= 3.0,
            _ => false,
        };
        assert!(allowed, "{label} at {dose}");
        seen.insert(label);
    }
    assert!(seen.len() == 5 && number(&document["map"]["undecided"]) < Rational::from((1, 1000)));
}

#[test]
fn a_third_species_is_mapped_by_the_rules_of_fate() {
    let document = certified("map", THREE).1;
    // x3 invades the equilibrium (4/5, 4/5) of the others if its growth rate is above 2/5.
    for (label, corner) in corners(&document) {
        let expected = if corner[0] > Rational::from((2, 5)) { "[[x1,x2,x3]]" } else { "[[x1,x2]]" };
        assert_eq!(label, format!("survivors {expected}"));
    }
    assert!(number(&document["map"]["undecided"]) < Rational::from((1, 100)));
}

#[test]
fn an_edited_map_is_rejected() {
    let scratch = Scratch::new();
    let document = scratch.write("case.toml", risk()).run(&["map", "case.toml", "--json", "--undecided", "20"]).json();
    assert_eq!(verify(&document).status, 0);
    let witness = &document["map"]["witness"];
    let cuts = witness["cuts"].as_str().unwrap();
    let open = witness["cells"].as_array().unwrap().iter().position(Value::is_null).unwrap();
    for (place, value) in [
        ("/map/undecided", json!("0")),
        ("/map/regions/0/species", json!([["unexposed"]])),
        ("/map/regions/0/share", json!("1/2")),
        ("/map/regions/0/cells/0/1/1", json!("5")),
        ("/map/axes/1/range/1", json!("6")),
        ("/map/witness/axes", json!(["dose", "competition"])),
        ("/map/witness/axes", json!(["dose", "dose"])),
        ("/map/witness/axes", json!([])),
        ("/map/witness/cuts", json!(cuts[..cuts.len() - 1])),
        ("/map/witness/cuts", json!(".".repeat(cuts.len()))),
        ("/map/witness/cuts", json!("0".repeat(cuts.len()))),
        ("/map/witness/cuts", json!(cuts.replace('1', "2"))),
        ("/map/witness/proofs", json!([])),
        ("/map/witness/proofs", json!([{ "fate": {} }])),
        (&format!("/map/witness/cells/{open}"), json!(7)),
        ("/case/model/a", json!("7")),
    ] {
        let mut edited = document.clone();
        *edited.pointer_mut(place).unwrap() = value;
        assert_eq!(verify(&edited).status, 1, "{place}");
    }
}

#[test]
fn the_pictures_in_the_docs_are_current() {
    for name in ["toxicant-risk", "toxicant-cycle-risk"] {
        let scratch = Scratch::new();
        scratch.write("case.toml", project_file(format!("cases/maps/{name}.toml")));
        let picture = scratch.run(&["map", "case.toml", "--svg", "-", "--threads", "3"]).stdout;
        assert!(picture == project_file(format!("docs/{name}.svg")), "draw {name}.svg again");
    }
}

#[test]
fn the_users_text_stays_text() {
    let case = risk().replace("\"exposed\"", "'<b>&'").replace("Toxicant risk", "</title><script>\\u001b");
    let scratch = Scratch::new();
    let run = scratch.write("case.toml", case).run(&["map", "case.toml", "--svg", "map.svg", "--cells", "50"]);
    let picture = scratch.read("map.svg");
    assert!(picture.contains("&lt;b&gt;&amp;") && !picture.contains("<script") && !picture.contains("<b>"));
    assert!(!picture.contains('\u{1b}') && !run.stdout.contains('\u{1b}'));
}

#[test]
fn other_intervals_stay_whole_in_every_cell() {
    let scratch = Scratch::new();
    scratch.write("case.toml", risk().replace("\"[0.25, 4]\"", "\"[0.5, 1]\""));
    let document = scratch.run(&["map", "case.toml", "--axis", "dose", "--json"]).json();
    // The exposed species is lost at a dose between 4.5 and 5.25, depending on the competition.
    assert!(corners(&document).iter().all(|(_, corner)| corner[0] < Rational::from((9, 2))));
    assert!((number(&document["map"]["undecided"]).to_f64() - 0.1).abs() < 0.01);
}

#[test]
fn what_cannot_be_mapped_is_explained() {
    let ode = "[parameters]\nk = '[1, 2]'\n[model]\nkind = 'ode'\nvariables = ['x']\nequations = ['sin(k*x)']";
    for (case, flags, words) in [
        (THREE.replace("'[0.1, 1]'", "1"), &[][..], "no interval parameter"),
        (THREE.replace("[1, 1, ", "['[1, 2]', '[1, 2]', "), &[], "choose one or two with --axis"),
        (THREE.replace("[1, 1, ", "[1, '2 + sin(t)', "), &[], "depend on time"),
        (ode.into(), &[], "Lotka-Volterra or toxicant"),
        (risk(), &["--axis", "does"], "did you mean `dose`"),
        (risk(), &["--svg", "out", "-o", "out"], "same place"),
        (risk(), &["--undecided", "nan"], "from 0 to 100"),
    ] {
        let run = Scratch::new().write("case.toml", case).run(&[&["map", "case.toml"], flags].concat());
        assert!(run.status == 2 && run.stderr.contains(words), "{}", run.stderr);
    }
}
