//! Users' text stays text in pictures.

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
