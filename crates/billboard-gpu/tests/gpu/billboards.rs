//! Adding, changing and removing billboards.

use super::*;

#[test]
fn billboards_are_added_changed_and_removed_by_handle() {
    everywhere(|rig| {
        let left = rig.add(square(Vec3::X * -10.0, 4.0).color(RED));
        let right = rig.add(square(Vec3::X * 10.0, 4.0).color(GREEN));
        assert_eq!(rig.draw().sum(), vec4(16.0, 16.0, 0.0, 32.0));
        rig.scene
            .set_billboard(left, square(Vec3::Y * 10.0, 2.0).color(BLUE).look(additive()))
            .unwrap();
        assert_eq!(rig.scene.remove_billboard(right).unwrap().color, GREEN);
        let picture = rig.draw();
        assert_eq!(
            (picture.sum(), picture.bounds()),
            (vec4(0.0, 0.0, 4.0, 0.0), [vec2(-1.0, 9.0), vec2(1.0, 11.0)])
        );

        let reused = rig.add(square(Vec3::ZERO, 1.0));
        assert_eq!(rig.scene.set_billboard(right, Billboard::default()), Err(Error::StaleHandle));
        assert_eq!(Scene::new(&rig.host.renderer).billboard(reused), Err(Error::StaleHandle));
    });
}

#[test]
fn only_changed_billboards_are_uploaded() {
    let mut rig = Rig::new();
    let dot = |index: usize| square(vec3((index % 100) as f32, (index / 100) as f32, 0.0), 1.0);
    let ids = rig.scene.add_billboards((0..10_000).map(dot)).unwrap();
    let uploaded = |rig: &mut Rig| (rig.draw(), rig.view.stats().bytes_uploaded).1;
    assert!(uploaded(&mut rig) > 10_000 * 192);
    let idle = uploaded(&mut rig);
    assert!(idle < 4096, "{idle}");
    rig.scene.set_billboards(ids.iter().enumerate().map(|(index, &id)| (id, dot(index)))).unwrap();
    assert_eq!(uploaded(&mut rig), idle);
    rig.scene.set_billboards([3, 9000].map(|index| (ids[index], dot(index).color(RED)))).unwrap();
    assert_eq!(uploaded(&mut rig), idle + 2 * 192);
}

#[test]
fn a_refused_bulk_call_changes_nothing() {
    let mut rig = Rig::new();
    let ids = rig.scene.add_billboards([-10.0, 10.0].map(|x| square(Vec3::X * x, 4.0))).unwrap();
    let stale = rig.add(Billboard::default());
    rig.scene.remove_billboard(stale).unwrap();
    let before = rig.draw();
    let good = square(Vec3::ZERO, 9.0).look(additive());
    let bad = square(Vec3::NAN, 1.0);
    let error = rig.scene.add_billboards([good.clone(), bad.clone()]).unwrap_err();
    assert!(error.to_string().starts_with("`billboards[1].position` is NaN"), "{error}");
    assert!(rig.scene.set_billboards([(ids[0], good.clone()), (ids[1], bad)]).is_err());
    assert!(rig.scene.set_billboards([(ids[0], good.clone()), (ids[0], good)]).is_err());
    assert_eq!(rig.scene.remove_billboards([ids[0], stale]), Err(Error::StaleHandle));
    assert!(rig.draw() == before);
    rig.scene.remove_billboards(ids).unwrap();
    assert_eq!((rig.draw().sum(), rig.view.stats().draws), (Vec4::ZERO, 0));
}
