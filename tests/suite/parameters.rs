//! Interval parameters and tolerances.

use crate::support::{claiming, first_claim, number};

const COMPETITIVE: [&str; 4] = ["zeeman-2.1", "zeeman-2.2", "montes-de-oca-zeeman", "ahmad-3.1"];

/// The first species wins exactly when `entry < 3/2`.
fn pair(entry: &str) -> String {
    format!("kind = 'competitive'\ngrowth = [3, 2]\ncompetition = [[1, {entry}], [1, 1]]\n[initial]\nstate = [1, 1]")
}

#[test]
fn a_box_is_proved_whole_or_fails_at_a_named_value() {
    for theorem in COMPETITIVE {
        let inside = first_claim(&claiming(theorem, &pair("'[1, 1.49]'")));
        assert_eq!([&inside["verdict"], &inside["extinction"][0]["rate"]], ["proved", "1"], "{theorem}");
        for (entry, least, most) in [("'[1, 1.5]'", 1.5, 1.5), ("'[1, 2]'", 1.5, 2.0), ("'[0, 1]'", 0.0, 0.0)] {
            let outside = first_claim(&claiming(theorem, &pair(entry)));
            assert_eq!(outside["verdict"], "inapplicable", "{theorem} {entry}");
            let value = number(&outside["witness"]["at"]["values"]["competition[1][2]"]).to_f64();
            assert!((least..=most).contains(&value), "{theorem} {entry}");
        }
    }
}

#[test]
fn one_bad_corner_among_many_parameters_is_found() {
    let row = |centre: &str| format!("{:?}", [centre; 4]);
    for (second, verdict) in [("1.21 +- 0.1", "proved"), ("1.2 +- 0.1", "inapplicable")] {
        let rows = [row("1 +- 0.1"), row(second), row("2 +- 0.1"), row("3 +- 0.1")].join(", ");
        let model = format!("kind = 'competitive'\ngrowth = [1, 1, 1, 1]\ncompetition = [{rows}]");
        for theorem in COMPETITIVE {
            assert_eq!(first_claim(&claiming(theorem, &model))["verdict"], verdict, "{theorem}");
        }
    }
}

#[test]
fn a_shared_parameter_is_handled_by_cuts() {
    let model =
        "kind = 'competitive'\ngrowth = ['1.2*k', 'k']\ncompetition = [[1, 1], [1, 1]]\n[parameters]\nk = '[1, 2]'";
    for theorem in COMPETITIVE {
        let claim = first_claim(&claiming(theorem, model));
        assert_eq!(claim["verdict"], "proved", "{theorem}");
        assert!(claim["witness"]["split"].is_object() && claim["limit"].is_null());
        assert!(number(&claim["extinction"][0]["rate"]) <= 0.2);
    }
}

#[test]
fn dominance_over_a_box() {
    let web = |a: &str| {
        claiming(
            "ackleh-3.3",
            &format!("kind = 'predator-prey'\na = [1, '{a}']\nb = [1, '1 +- 0.01']\nc = [1]\nd = ['[1, 2]']"),
        )
    };
    let inside = first_claim(&web("[0.5, 0.9]"));
    assert_eq!([&inside["verdict"], &inside["extinction"][0]["rate"]], ["proved", "0.09"]);
    let crossing = first_claim(&web("[0.5, 1.3]"));
    assert_eq!(crossing["verdict"], "inapplicable");
    let values = &crossing["witness"]["at"]["values"];
    assert_eq!(number(&values["a[2]"]), number(&values["b[2]"]));
}

#[test]
fn the_tolerance_is_safe_and_nearly_sharp() {
    let share = number(&first_claim(&claiming("zeeman-2.1", &pair("1")))["tolerance"]).to_f64();
    for (stretch, verdict) in [(1.0, "proved"), (1.02, "inapplicable")] {
        let [one, two, three] = [1.0, 2.0, 3.0].map(|value| format!("'{value} +- {value}*{}'", share * stretch));
        let model =
            format!("kind = 'competitive'\ngrowth = [{three}, {two}]\ncompetition = [[{one}, {one}], [{one}, {one}]]");
        assert_eq!(first_claim(&claiming("zeeman-2.1", &model))["verdict"], verdict);
    }
}
