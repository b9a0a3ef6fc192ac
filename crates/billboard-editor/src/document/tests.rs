use std::path::Path;

use billboard_gpu::schema::{Kind, Value};
use billboard_gpu::{Effect, Texture};

use super::draft::{Draft, excerpt};
use super::history::History;
use super::part::{List, Part};
use super::recovery::Recovery;
use super::text::rewrite;
use super::*;
use crate::gallery::{GALLERY, templates};

const NOTED: &str = "\
// Heading.
(
    version: 1,
    emitters: [
        // The first.
        (
            name: \"a // b\", rate: 10, // Per second.
            /* Slow. */ speed: (1, 2.50),
            life: 1,
            size_over_life: [(0, 1), (1, 0)],
        ),
        // The second.
        Emitter(name: \"c\", duration: Some(2), look: (soft: 0.5)),
    ],
)
// The end.";

fn emitter(index: usize) -> Part {
    Part { list: List::Emitters, index }
}

fn after(contents: &[u8], change: impl FnOnce(&mut Effect)) -> Vec<u8> {
    let old = Effect::from_ron(contents).unwrap();
    let mut new = old.clone();
    change(&mut new);
    let written = rewrite(contents, &old, &new).unwrap();
    assert_eq!(Effect::from_ron(&written).unwrap(), new);
    written
}

#[track_caller]
fn expect_edit(change: impl FnOnce(&mut Effect), replacements: &[(&str, &str)]) {
    let expected = replacements.iter().fold(NOTED.to_owned(), |text, (old, new)| {
        assert!(text.contains(old));
        text.replacen(old, new, 1)
    });
    assert_eq!(String::from_utf8(after(NOTED.as_bytes(), change)).unwrap(), expected);
}

#[test]
fn a_save_touches_only_what_has_changed() {
    expect_edit(|_| {}, &[]);
    expect_edit(|own| own.emitters[0].rate = 25.5, &[("rate: 10", "rate: 25.5")]);
    expect_edit(|own| own.emitters[0].speed.min = 2.0, &[("(1, 2.50)", "(2, 2.50)")]);
    expect_edit(|own| own.emitters[0].life = 3.0.into(), &[("life: 1,", "life: 3,")]);
    expect_edit(|own| own.emitters[1].duration = Some(4.0), &[("Some(2)", "Some(4)")]);
    expect_edit(|own| own.emitters[1].drag = 2.0, &[("Some(2), ", "Some(2), drag: 2, ")]);
    expect_edit(|own| own.emitters[1].look.soft = 0.0, &[(", look: (soft: 0.5)", "")]);
    expect_edit(
        |own| own.emitters[0].size_over_life.keys.insert(1, (0.5, 2.0)),
        &[("(0, 1), ", "(0, 1), (0.5, 2), ")],
    );
    expect_edit(
        |own| own.emitters[1].look.flip_x = true,
        &[("version: 1", "version: 2"), ("(soft: 0.5)", "(flip_x: true, soft: 0.5)")],
    );
}

#[test]
fn comments_follow_their_emitters_and_outlast_their_fields() {
    let swapped = String::from_utf8(after(NOTED.as_bytes(), |own| own.emitters.reverse())).unwrap();
    assert!(swapped.contains("[\n        // The second.\n        Emitter("), "{swapped}");
    assert!(swapped.contains("0.5)),\n        // The first.\n        (\n"), "{swapped}");
    expect_edit(
        |own| own.emitters[0].rate = 0.0,
        &[(" rate: 10, // Per second.", "\n            // Per second.")],
    );
    expect_edit(|own| own.emitters[0].speed = 0.0.into(), &[(" speed: (1, 2.50),", "")]);
}

#[test]
fn a_save_keeps_the_encoding() {
    let changed = NOTED.replace("rate: 10", "rate: 7");
    let forms: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| [b"// Fl\xe4che\n", text.as_bytes()].concat(),
        |text| format!("\u{feff}// 炎\n{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| {
            format!("#![enable(implicit_some)]\n{text}")
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        },
    ];
    for form in forms {
        assert_eq!(after(&form(NOTED), |own| own.emitters[0].rate = 7.0), form(&changed));
    }
    let renamed = after(&forms[1](NOTED), |own| own.emitters[1].name = "炎".into());
    assert_eq!(renamed, forms[1](&NOTED.replace("\"c\"", "\"炎\"")));
}

/// It may be invalid.
fn edit_at_random(draft: &mut Draft, random: &mut fastrand::Rng) {
    let parts: Vec<_> = Part::all(&draft.effect).collect();
    let templates = templates();
    let kind = random.u8(..14);
    let Some(part) = random.choice(parts).filter(|_| kind > 0) else {
        let template = random.choice(Part::all(&templates).collect::<Vec<_>>()).unwrap();
        return drop(draft.add(excerpt(&templates, template)));
    };
    match kind {
        1 => draft.remove(part),
        2 => drop(draft.duplicate(part)),
        3 => draft.reorder(part, random.usize(..5)),
        4 => draft.rename(part, ["flames", "new", ""][random.usize(..3)]),
        5 => draft.marks(part).is_muted ^= true,
        _ => {
            let is_own = |own: &(String, _)| own.0.starts_with(&part.path());
            let fields: Vec<_> = draft.effect.fields().into_iter().filter(is_own).collect();
            let (path, field) = random.choice(fields).unwrap();
            let value = match (field.kind(), draft.effect.get(&path).unwrap()) {
                (_, value) if value != field.default() && random.bool() => field.default(),
                (_, Value::Bool(on)) => Value::Bool(!on),
                (_, Value::Number(_)) => Value::Number(random.f32()),
                (_, Value::Range(_)) => Value::Range((0.5..=0.5 + f32::from(random.bool())).into()),
                (_, Value::Curve(_)) => Value::Curve([(0.0, 1.0), (random.f32(), 0.5)].into()),
                (Kind::Enum(own), _) => {
                    Value::Variant(random.choice(own.variants()).unwrap().name(), Vec::new())
                }
                (Kind::Optional(Kind::Struct(_)), Value::None) => Value::Struct(Vec::new()),
                _ => field.default(),
            };
            draft.set(&path, value).unwrap();
        }
    }
}

#[test]
fn undo_and_redo_retrace_random_edits() {
    for seed in 0..20 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let start = Draft::new(Effect::from_ron(random.choice(GALLERY).unwrap().1).unwrap());
        let mut history = History::new(start.clone());
        let mut states = vec![start];
        let mut at = 0;
        for _ in 0..60 {
            match random.u8(..5) {
                0 => {
                    history.undo();
                    at -= usize::from(at > 0);
                }
                1 => {
                    history.redo();
                    at += usize::from(at + 1 < states.len());
                }
                _ => {
                    // Several edits before the step ends, as in a drag.
                    let mut draft = history.now().clone();
                    for _ in 0..random.u8(1..4) {
                        edit_at_random(&mut draft, random);
                        history.edit(draft.clone());
                    }
                    history.end_step();
                    if !draft.is_like(&states[at]) {
                        at += 1;
                        states.splice(at.., [draft]);
                    }
                }
            }
            assert!(history.now().is_like(&states[at]), "seed {seed}");
            assert_eq!([history.can_undo(), history.can_redo()], [at > 0, at + 1 < states.len()]);
            assert_eq!(
                Part::tree(&history.now().effect).len(),
                Part::all(&states[at].effect).count()
            );
        }
    }
}

#[test]
fn random_edits_of_the_gallery_are_saved_in_place() {
    let random = &mut fastrand::Rng::with_seed(1);
    for (name, text) in GALLERY {
        // A save that gives up on the layout would move this.
        let text = format!("{text}// The end.\n");
        let mut draft = Draft::new(Effect::from_ron(&text).unwrap());
        for _ in 0..15 {
            let before = draft.clone();
            edit_at_random(&mut draft, random);
            if draft.effect.validate().is_err() {
                draft = before;
            }
            let written = after(text.as_bytes(), |own| *own = draft.effect.clone());
            let written = String::from_utf8(written).unwrap();
            assert!(written.starts_with(text.lines().next().unwrap()), "{name}: {written}");
            assert!(written.ends_with("// The end.\n"), "{name}: {written}");
        }
    }
}

#[test]
fn the_gallery_has_every_example() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/effects");
    assert_eq!(folder.read_dir().unwrap().count(), GALLERY.len());
}

#[test]
fn sub_emitters_follow_their_parents() {
    let mut draft = Draft::new(Effect::from_ron(GALLERY[0].1).unwrap());
    let names = |draft: &Draft| -> Vec<_> {
        let tree = Part::tree(&draft.effect).into_iter();
        tree.map(|(part, generation)| "-".repeat(generation) + &part.title(&draft.effect)).collect()
    };
    draft.rename(emitter(0), "embers");
    draft.duplicate(emitter(0)).unwrap();
    draft.duplicate(emitter(1)).unwrap();
    draft.reorder(emitter(0), 3);
    let expected = ["embers", "coals", "embers 2", "-smoke", "-smoke 3", "embers 3", "-smoke 2"];
    assert_eq!(names(&draft), expected);
    draft.remove(emitter(3));
    assert_eq!(names(&draft), ["embers", "coals", "embers 3", "-smoke 2"]);
    draft.effect.validate().unwrap();
}

fn change(document: &mut Document, rate: f32) {
    let mut draft = document.history.now().clone();
    draft.effect.emitters[0].rate = rate;
    document.history.edit(draft);
}

#[test]
fn saving_elsewhere_keeps_paths_right_and_saving_in_place_keeps_them_as_written() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["a/x.ron", "b/c/y.ron"].map(|own| folder.path().join(own));
    for file in [&first, &second] {
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    }
    let text = r#"(version: 1, emitters: [(rate: 1, look: (texture: File(".\\art\\dot.png")))])"#;
    std::fs::write(&first, text).unwrap();
    let mut document = Document::open(&first).unwrap();
    document.save_as(&second).unwrap();
    let moved = Effect::from_ron(std::fs::read(&second).unwrap()).unwrap();
    assert_eq!(moved.emitters[0].look.texture, Some(Texture::File("../../a/art/dot.png".into())));
    change(&mut document, 2.0);
    document.save_as(&first).unwrap();
    assert_eq!(std::fs::read_to_string(&first).unwrap(), text.replace("rate: 1", "rate: 2"));
    document.history.undo();
    document.save_as(&first).unwrap();
    assert_eq!(std::fs::read_to_string(&first).unwrap(), text);
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.ron");
    std::fs::write(&path, "old").unwrap();
    let failure = files::replace_with(&path, |file| {
        std::io::Write::write_all(file, b"half")?;
        anyhow::bail!("the disk is full")
    });
    assert!(format!("{:#}", failure.unwrap_err()).contains("x.ron: the disk is full"));
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn only_the_work_of_an_editor_that_has_ended_is_recovered() {
    let folder = tempfile::tempdir().unwrap();
    let recovery = || Recovery::new(folder.path().join("recovery"));
    let path = folder.path().join("x.ron");
    std::fs::write(&path, NOTED).unwrap();
    let mut document = Document::open(&path).unwrap();
    let mut running = recovery();
    change(&mut document, 77.0);
    running.keep(&document).unwrap();
    assert!(recovery().abandoned().is_none());
    drop(running);

    let shelf = recovery().abandoned().unwrap();
    let mut recovered = shelf.recover().unwrap();
    assert!(recovered.is_modified() && recovered.path() == Some(&path));
    recovered.save_as(&path).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), NOTED.replace("rate: 10", "rate: 77"));
    std::fs::remove_file(&path).unwrap();
    assert_eq!(shelf.recover().unwrap().effect().emitters[0].rate, 77.0);
    shelf.discard();
    assert!(recovery().abandoned().is_none());
}
