//! Markers that give way to each other.

use std::collections::HashMap;

use super::*;

const BEHIND: f64 = -5.0;

/// A square with a side in pixels, and no padding.
fn marker(x: f32, y: f32, side: f32, priority: f32) -> Billboard {
    let look = Look::default().size_unit(SizeUnit::Pixels);
    let declutter = Declutter::default().priority(priority).padding(0.0);
    square(vec3(x, y, 0.0), side).look(look).declutter(declutter)
}

fn placed(rig: &Rig) -> Vec<BillboardId> {
    rig.view.placed().iter().map(|own| own.billboard).collect()
}

fn without_fades(rig: &mut Rig) {
    rig.set_options(ViewOptions::default().declutter_fade(0.0));
}

/// Chooses what shows, and draws nothing.
fn prepare(rig: &mut Rig) {
    let mut encoder = rig.host.encoder();
    rig.prepare(&mut encoder);
    rig.host.finish(encoder);
}

#[test]
fn the_lesser_of_two_goes_or_takes_another_place() {
    everywhere(|rig| {
        without_fades(rig);
        let lesser = marker(4.0, 0.0, 10.0, 1.0).color(RED);
        let id = rig.add(lesser.clone().position([4.0, 0.0, 5.0]));
        let greater = rig.add(marker(0.0, 0.0, 10.0, 2.0).color(BLUE));
        // One that takes no part neither gives way nor makes others.
        rig.add(square(vec3(0.0, 0.0, 1.0), 2.0).color(GREEN));
        assert_color(rig.draw().sum(), vec4(0.0, 4.0, 96.0, 100.0));
        assert_eq!(placed(rig), [greater]);
        assert_eq!(rig.scene.pick(&rig.view, &rig.camera, vec2(40.0, 32.0)), None);

        let offsets = [vec2(-4.0, 3.0), vec2(0.0, 20.0)];
        let declutter = Declutter::default().priority(1.0).padding(0.0).offsets(offsets);
        rig.scene.set_billboard(id, lesser.declutter(declutter)).unwrap();
        assert_color(rig.draw().at(8, 24), RED);
        assert_eq!(
            rig.view.placed()[1].body,
            Some(Rect::between(vec2(31.0, 7.0), vec2(41.0, 17.0)))
        );
        assert_eq!(rig.scene.pick(&rig.view, &rig.camera, vec2(40.0, 8.0)).unwrap().billboard, id);
    });
}

#[test]
fn a_marker_fades_out_and_in() {
    let mut rig = Rig::new();
    rig.set_options(ViewOptions::default().declutter_fade(0.4));
    rig.add(marker(-4.0, 0.0, 10.0, 1.0).color(RED));
    assert_color(rig.draw().at(-8, 0), RED);
    let rival = rig.add(marker(4.0, 0.0, 10.0, 2.0).color(BLUE));
    let step = |rig: &mut Rig| {
        rig.scene.advance(0.1).unwrap();
        let picture = rig.draw();
        vec4(picture.at(-8, 0).x, picture.at(8, 0).z, 0.0, 0.0)
    };
    for share in [0.25, 0.5, 0.75, 1.0, 1.0] {
        assert_color(step(&mut rig), vec4(1.0 - share, share, 0.0, 0.0));
        assert_eq!(rig.scene.pick(&rig.view, &rig.camera, vec2(24.0, 32.0)), None);
    }
    rig.scene.remove_billboard(rival).unwrap();
    assert_color(step(&mut rig), vec4(0.25, 0.0, 0.0, 0.0));
    // In a scene whose time stands still, a fade does not stick half way.
    assert_color((0..10).map(|_| rig.draw()).last().unwrap().at(-8, 0), RED);
}

#[test]
fn nothing_flickers_under_a_camera_that_creeps_and_trembles() {
    let mut rig = Rig::new();
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let position = vec3(random.f32(), random.f32(), random.f32()) * 30.0 - 15.0;
        rig.add(marker(0.0, 0.0, 4.0, random.u8(..3).into()).position(position));
    }
    let mut shown = Vec::new();
    let mut changed_in = HashMap::new();
    let mut changes = 0;
    for frame in 0..200 {
        let tremble = if frame % 2 == 0 { 0.1 } else { -0.1 };
        rig.camera = lens_camera(vec3(frame as f32 * 0.1 + tremble, 0.0, 40.0));
        rig.scene.advance(1.0 / 60.0).unwrap();
        prepare(&mut rig);
        let before = std::mem::replace(&mut shown, placed(&rig));
        let changed =
            before.iter().chain(&shown).filter(|id| before.contains(id) != shown.contains(id));
        for id in changed.filter(|_| frame > 1) {
            changes += 1;
            // One can give way soon after it has come, but must not then be back at once.
            let frames: &mut Vec<i32> = changed_in.entry(*id).or_default();
            frames.push(frame);
            assert!(frames.windows(3).all(|own| own[2] - own[0] > 20), "in frames {frames:?}");
        }
    }
    assert!(changes > 3 && shown.len() > 15, "{changes} changes among {}", shown.len());
}

#[test]
fn each_view_declutters_for_itself() {
    let mut rig = Rig::new();
    let ids = [marker(0.0, 0.0, 6.0, 2.0), marker(10.0, 0.0, 6.0, 1.0)].map(|own| rig.add(own));
    let mut dense = View::new(SIDE, SIDE);
    dense.set_pixel_ratio(2.0).unwrap();
    let mut encoder = rig.host.encoder();
    for view in [&mut rig.view, &mut dense] {
        rig.host.renderer.prepare(&mut encoder, &mut rig.scene, view, &rig.camera).unwrap();
    }
    rig.host.finish(encoder);
    assert_eq!(placed(&rig), ids);
    assert_eq!(dense.placed().len(), 1);
    assert_eq!(dense.placed()[0].body, Some(Rect::between(Vec2::splat(26.0), Vec2::splat(38.0))));
}

#[test]
fn one_behind_a_hill_makes_no_other_give_way_and_is_not_picked() {
    everywhere(|rig| {
        without_fades(rig);
        rig.share_depth();
        rig.add_wall(vec3(-16.0, 0.0, 0.0), vec2(32.0, 64.0));
        rig.add(marker(0.0, 0.0, 30.0, 2.0).position([-12.0, 0.0, BEHIND]).color(RED).whole(true));
        let seen = rig
            .add(marker(0.0, 0.0, 16.0, 1.0).position([6.0, 0.0, BEHIND]).color(BLUE).whole(true));
        assert_eq!(rig.draw().sum().x, 0.0);
        assert_eq!((0..3).map(|_| rig.draw()).last().unwrap().sum().z, 256.0);
        assert_eq!(placed(rig), [seen]);
        assert_eq!(rig.scene.pick(&rig.view, &rig.camera, vec2(20.0, 32.0)), None);
    });
}

#[cfg(feature = "text")]
mod with_labels {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::text::label;

    /// A box of 12 pixels' height.
    fn plate(width: f32) -> Label {
        label("", 10.0)
            .background(GREEN)
            .padding(vec2(width / 20.0, 0.0))
            .corner_radius(0.0)
            .gap(0.0)
    }

    #[test]
    fn a_pin_and_its_label_stand_or_fall_together_unless_it_is_optional() {
        let mut rig = Rig::new();
        without_fades(&mut rig);
        rig.add(marker(16.0, 0.0, 8.0, 2.0).color(BLUE));
        let pin = marker(0.0, 0.0, 8.0, 1.0).color(RED);
        let right = plate(10.0).sides([Side::Right]);
        let mut shown =
            |label: Label| rig.draw_only(pin.clone().label(label)).sum().truncate().round();
        assert_eq!(shown(right.clone()), vec3(0.0, 0.0, 64.0));
        assert_eq!(shown(right.clone().optional(true)), vec3(64.0, 0.0, 64.0));
        assert_eq!(shown(right.sides([Side::Right, Side::Left])), vec3(64.0, 120.0, 64.0));
    }

    #[derive(Clone, Debug)]
    struct Place {
        position: Vec2,
        pin: f32,
        width: f32,
        padding: f32,
        priority: f32,
        sides: Vec<Side>,
    }

    impl Place {
        fn billboard(&self) -> Billboard {
            let declutter = Declutter::default().priority(self.priority).padding(self.padding);
            let pin = marker(self.position.x, self.position.y, self.pin, 0.0).declutter(declutter);
            pin.label(plate(self.width).sides(self.sides.clone()))
        }

        /// The pin's, if it has one, and the label's, grown by a margin.
        fn boxes(&self, side: Side, margin: f32) -> Vec<Rect> {
            let way = match side {
                Side::Right => Vec2::X,
                Side::Left => Vec2::NEG_X,
                Side::Above => Vec2::NEG_Y,
                _ => Vec2::ONE,
            };
            let middle = vec2(32.0 + self.position.x, 32.0 - self.position.y);
            let size = vec2(self.width, 12.0);
            let around = |middle: Vec2, size: Vec2| {
                let half = 0.5 * size + self.padding + margin;
                Rect::between(middle - half, middle + half)
            };
            let pin = (self.pin > 0.0).then(|| around(middle, Vec2::splat(self.pin)));
            pin.into_iter().chain([around(middle + way * 0.5 * (size + self.pin), size)]).collect()
        }
    }

    fn any_place() -> impl Strategy<Value = Place> {
        let all = vec![Side::Right, Side::Left, Side::Above, Side::BelowRight];
        let sides = proptest::sample::subsequence(all, 1..=4).prop_shuffle();
        let lengths = (0..8u8, 1.0..30f32, 0.0..3f32);
        ([-31.0..31f32, -31.0..31f32], lengths, 0..4u8, sides).prop_map(
            |(at, lengths, priority, sides)| {
                let (pin, width, padding) = lengths;
                Place {
                    position: at.into(),
                    pin: pin.into(),
                    width,
                    padding,
                    priority: priority.into(),
                    sides,
                }
            },
        )
    }

    fn touch(a: &[Rect], b: &[Rect]) -> bool {
        a.iter().any(|a| b.iter().any(|b| a.overlaps(b)))
    }

    fn check(rig: &Rig, places: &HashMap<BillboardId, Place>) {
        let with_side = |own: &PlacedMarker| (own.billboard, own.side.unwrap());
        let shown: HashMap<_, _> = rig.view.placed().iter().map(with_side).collect();
        for (id, place) in places {
            let others =
                || shown.iter().filter(|own| own.0 != id).map(|(id, &side)| (&places[id], side));
            if let Some(&side) = shown.get(id) {
                let own = place.boxes(side, -0.01);
                assert!(
                    !others().any(|(other, side)| touch(&own, &other.boxes(side, 0.0))),
                    "{place:?} overlaps"
                );
                continue;
            }
            for &side in &place.sides {
                // A newcomer needs two pixels more.
                let own = place.boxes(side, 2.01);
                let mut peers = others().filter(|other| other.0.priority >= place.priority);
                assert!(
                    peers.any(|(other, side)| touch(&own, &other.boxes(side, 0.0))),
                    "{place:?} has room"
                );
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 64,
            rng_seed: proptest::test_runner::RngSeed::Fixed(17),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_two_overlap_and_none_is_hidden_without_one_as_important_in_its_way(
            first in vec(any_place(), 1..60),
            changes in vec((any::<prop::sample::Index>(), any_place(), any::<bool>()), 12),
        ) {
            let mut rig = Rig::new();
            let mut ids: Vec<_> = first.iter().map(|place| rig.add(place.billboard())).collect();
            let mut places: HashMap<_, _> = ids.iter().copied().zip(first).collect();
            for (index, place, is_new) in changes {
                prepare(&mut rig);
                check(&rig, &places);
                let id = index.get_mut(&mut ids);
                if is_new {
                    rig.scene.remove_billboard(*id).unwrap();
                    places.remove(id);
                    *id = rig.add(place.billboard());
                } else {
                    rig.scene.set_billboard(*id, place.billboard()).unwrap();
                }
                places.insert(*id, place);
            }
        }
    }
}
