//! Picking with options, in rectangles, and among many.

use super::*;

fn pixel(x: f32, y: f32) -> Vec2 {
    vec2(32.0 + x, 32.0 - y)
}

#[test]
fn a_box_counts_where_ink_does_not_and_a_billboard_can_opt_out() {
    let mut rig = Rig::new();
    let texture = rig.image("left", &[[RED, Color::rgba(0.0, 0.0, 0.0, 0.0)]]);
    rig.add(textured(&texture, 20.0).value(u64::MAX));
    rig.add(square(Vec3::Z, 30.0).pickable(false));
    let by_ink = PickOptions::default();
    let value = |x, options| {
        Some(rig.scene.pick_with(&rig.view, &rig.camera, pixel(x, 0.0), options)?.value)
    };
    assert_eq!([value(-5.0, by_ink), value(5.0, by_ink)], [Some(u64::MAX), None]);
    assert_eq!([5.0, 11.0].map(|x| value(x, by_ink.by_box(true))), [Some(u64::MAX), None]);
    assert_eq!([2.0, 5.0].map(|x| value(x, by_ink.tolerance(4.0))), [Some(u64::MAX), None]);

    let right_half = Rect::between(pixel(2.0, -30.0), pixel(30.0, 30.0));
    let count = |options| rig.scene.pick_rect(&rig.view, &rig.camera, right_half, options).len();
    assert_eq!([by_ink, by_ink.by_box(true), by_ink.tolerance(3.0)].map(count), [0, 1, 1]);
}

#[test]
fn within_the_tolerance_the_nearest_wins() {
    let mut rig = Rig::new();
    let [left, right] = [-6.0, 6.0].map(|x| rig.add(square(vec3(x, 0.0, x), 4.0)));
    let options = PickOptions::default().tolerance(9.0);
    let near =
        |x| rig.scene.pick_with(&rig.view, &rig.camera, pixel(x, 0.0), options).unwrap().billboard;
    assert_eq!([near(-1.0), near(1.0)], [left, right]);
}

#[test]
fn among_many_that_come_move_and_go_picking_finds_what_a_search_of_all_does() {
    let mut rig = Rig::new();
    let random = &mut fastrand::Rng::with_seed(5);
    let point =
        |random: &mut fastrand::Rng| vec3(random.f32(), random.f32(), random.f32()) * 60.0 - 30.0;
    let any = |random: &mut fastrand::Rng| square(point(random), 0.2 + 3.0 * random.f32().powi(4));
    let mut ids: Vec<_> = (0..2000).map(|_| rig.add(any(random))).collect();
    let mut hits = 0;
    for round in 0..300 {
        for _ in 0..10 {
            let index = random.usize(..ids.len());
            match random.u8(..3) {
                0 => ids.push(rig.add(any(random))),
                1 => drop(rig.scene.remove_billboard(ids.remove(index)).unwrap()),
                _ => rig.scene.set_billboard(ids[index], any(random)).unwrap(),
            }
        }
        if round == 150 {
            rig.scene.shift_origin(DVec3::X).unwrap();
        }
        let at = point(random).truncate();
        let all = || ids.iter().map(|&id| (id, rig.scene.billboard(id).unwrap()));
        let reaches = |own: &Billboard, half: f32| {
            (own.position.as_vec3().truncate() - at).abs().max_element() < 0.5 * own.size.x + half
        };
        let under = all().filter(|own| reaches(own.1, 0.0));
        let nearest = under.max_by(|a, b| a.1.position.z.total_cmp(&b.1.position.z));
        let hit = rig.scene.pick(&rig.view, &rig.camera, pixel(at.x, at.y));
        assert_eq!(hit.map(|own| own.billboard), nearest.map(|own| own.0));
        hits += u32::from(hit.is_some());

        let rect = Rect::between(pixel(at.x, at.y) - 2.0, pixel(at.x, at.y) + 2.0);
        let found = rig.scene.pick_rect(&rig.view, &rig.camera, rect, PickOptions::default());
        let inside = all().filter(|own| reaches(own.1, 2.0)).map(|own| own.0);
        assert_eq!(Vec::from_iter(found.iter().map(|own| own.billboard)), Vec::from_iter(inside));
    }
    assert!(hits > 50, "{hits}");
}
