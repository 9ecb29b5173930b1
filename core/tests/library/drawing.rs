//! What the pictures show, beyond the snapshots.

use dbp::model::Window;

use crate::{cases, drawn};

#[test]
fn task_names_stay_text() {
    let yaml = r#"tasks: [{name: "<script>&\"]]>\e[2J\u202e", T: 2, C: 3, m: 1, k: 1}]"#;
    let (text, svg) = drawn(&cases(yaml)[0], Window::until(4), 80);
    assert!(!text.contains(['\x1b', '\u{202e}']), "{text}");
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script")));
    assert!(
        document.descendants().any(|node| node.text() == Some(r#"<script>&"]]>\u{1b}[2J\u{202e}"#))
    );
}

/// The rows of a drawing that are tasks' lanes.
fn lanes(text: &str) -> Vec<&str> {
    let above_legend = text.lines().take_while(|line| !line.starts_with("█ runs"));
    above_legend.filter(|line| line.contains(['█', '▓', '·'])).collect()
}

#[test]
fn no_two_lanes_have_the_same_label() {
    let long = "x".repeat(40);
    let pairs = [
        [format!("{long}_Front"), format!("{long}_Rear")],
        [format!("{long}_1_{long}"), format!("{long}_2_{long}")],
        ["pump".into(), "pump".into()],
        ["τ2".into(), String::new()],
    ];
    for [first, second] in pairs {
        let case = &cases(format!("name,T,C,m,k\n{first},2,1,1,1\n{second},2,1,1,1\n"))[0];
        for width in [32, 100] {
            let (text, svg) = drawn(case, Window::until(2), width);
            let label = |lane: &str| lane.trim_end_matches(['█', '·', ' ']).to_owned();
            assert_ne!(label(lanes(&text)[0]), label(lanes(&text)[1]), "{text}");
            assert!(text.lines().all(|line| line.chars().count() <= width), "{text}");

            let document = roxmltree::Document::parse(&svg).unwrap();
            let is_label = |node: &roxmltree::Node| {
                node.attribute("text-anchor") == Some("end") && node.has_attribute("font-size")
            };
            let labels: Vec<_> = document.descendants().filter(is_label).collect();
            assert_ne!(labels[0].text(), labels[1].text());
        }
    }
}

#[test]
fn a_job_past_its_deadline_is_marked_wherever_the_window_starts() {
    // The first job runs in [2, 7) with its deadline at 5, and the second from 10.
    let yaml = "rules: {overrun: true}\ntasks: [{name: a, T: 8, C: 5, D: 3, O: 2, m: 1, k: 3}]";
    let lane = |from, until| {
        let (text, svg) = drawn(&cases(yaml)[0], Window { from, until }, 80);
        assert_eq!(svg.contains("past its deadline"), text.contains('▓'));
        // The last of the three columns of each tick.
        lanes(&text)[0].chars().skip(6 + 2).step_by(3).collect::<String>()
    };
    assert_eq!(lane(0, 12), "··██x▓▓···██");
    assert_eq!(lane(3, 6), "█x▓");
    assert_eq!(lane(6, 11), "▓···█");
    assert_eq!(lane(0, 4), "··██");
}

#[test]
fn a_task_that_has_not_begun_says_when_it_will() {
    let case = &cases("T,C,O,m,k\n4ms,1ms,1s,1,1\n")[0];
    let (text, svg) = drawn(case, Window::until(8), 80);
    assert!(text.contains("starts at 1000 ms") && svg.contains("starts at 1000 ms"), "{text}");
}
