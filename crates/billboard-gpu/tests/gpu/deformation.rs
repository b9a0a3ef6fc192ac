//! Emission from a mesh whose vertices the host moves.

use super::*;

const SIDE_CELLS: u32 = 70;

/// A square metre in the XZ plane.
fn cloth() -> Mesh {
    let across = SIDE_CELLS + 1;
    let position = |index: u32| {
        vec3((index % across) as f32, 0.0, (index / across) as f32) / SIDE_CELLS as f32
    };
    let triangles = (0..SIDE_CELLS.pow(2)).flat_map(|cell| {
        let first = cell / SIDE_CELLS * across + cell % SIDE_CELLS;
        [[first, first + across, first + 1], [first + 1, first + across, first + across + 1]]
    });
    Mesh::default()
        .positions((0..across.pow(2)).map(position).collect::<Vec<_>>())
        .triangles(triangles.collect::<Vec<_>>())
}

#[test]
fn births_follow_the_vertices_and_their_normals_beyond_the_old_bounds() {
    on_both(|rig, simulator| {
        let emitter = Emitter::default().shape(Shape::Mesh(cloth())).direction(Direction::Outward);
        let id = rig.spawn(simulator, emitter.speed(0.01).size(2.0).life(9.0));
        rig.playback(id).teleport(Vec3::X * 500.0).unwrap();
        rig.playback(id).burst(0, 50).unwrap();
        rig.run(0.02);
        let stood_up = |own: &Vec3| vec3(own.x * 8.0 - 500.0, own.z * 8.0, 0.0);
        let positions: Vec<_> = cloth().positions.iter().map(stood_up).collect();
        rig.playback(id).set_mesh_positions(0, &positions).unwrap();
        assert_eq!(rig.playback(id).mesh_positions(0).unwrap(), positions);
        rig.playback(id).burst(0, 500).unwrap();
        rig.run(0.02);
        let moved: Vec<_> =
            rig.particles(id).into_iter().filter(|own| own.position.x < 100.0).collect();
        assert_eq!(moved.len(), 500);
        moved.iter().for_each(|own| assert_near(own.velocity, Vec3::NEG_Z * 0.01, 1e-5));
        assert_eq!(rig.draw().bounds(), [Vec2::NEG_ONE, Vec2::splat(9.0)]);
    });
}

#[test]
fn only_the_positions_are_uploaded_and_only_when_they_change() {
    let mut rig = Rig::new();
    let id = rig.spawn(Simulator::Gpu, Emitter::default().shape(Shape::Mesh(cloth())).rate(600.0));
    let mut positions = cloth().positions.to_vec();
    let uploaded = [true, true, true, false].map(|moves| {
        if moves {
            positions.iter_mut().for_each(|own| *own += 0.1);
            rig.playback(id).set_mesh_positions(0, &positions).unwrap();
        }
        rig.scene.advance(0.05).unwrap();
        rig.draw();
        rig.view.stats().bytes_uploaded as usize
    });
    assert!(uploaded[3] < 4000, "{uploaded:?}");
    assert!((uploaded[1] - uploaded[3]).abs_diff(12 * positions.len()) < 600, "{uploaded:?}");
}

#[test]
fn positions_that_do_not_suit_the_mesh_are_refused() {
    let mut rig = Rig::new();
    let id = rig.spawn(
        Simulator::Cpu,
        Effect::default().emitters([burst(1).shape(Shape::Mesh(cloth())), burst(1)]),
    );
    let mut positions = cloth().positions.to_vec();
    assert!(
        rig.playback(id)
            .set_mesh_positions(1, &positions)
            .unwrap_err()
            .to_string()
            .contains("`Shape::Mesh`")
    );
    assert!(rig.playback(id).set_mesh_positions(0, &positions[1..]).is_err());
    positions[9].y = f32::NAN;
    assert!(rig.playback(id).set_mesh_positions(0, &positions).is_err());
    assert!(rig.playback(id).mesh_positions(0).unwrap().is_empty());
}
