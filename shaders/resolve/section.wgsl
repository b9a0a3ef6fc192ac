// Trails that are crosses or tubes. Each face is an item of its own.

// `whole` has the joint's position, width and paint.
fn end_of_face(item: Item, joint: Joint, whole: Sprite) -> End {
    let arriving = billboard_unit_or(turned(item, joint.position - joint.before), vec3(0.0));
    let leaving = billboard_unit_or(turned(item, joint.after - joint.position), vec3(0.0));
    let along = billboard_unit_or(arriving + leaving, vec3(0.0, 1.0, 0.0));
    // A fixed direction keeps neighbouring joints from twisting, and a random one is seldom the
    // path's own.
    let reference = turned(item, tumble_axis(joint.paint.id));
    let first = billboard_unit_or(across(reference, along), view.right);
    let second = cross(along, first);

    let faces = faces_of(item);
    let face = f32(item.index % faces);
    let is_tube = faces > 2u;
    let turn = billboard_circle(select(0.25 * face, (face + 0.5) / f32(faces), is_tube));
    let outward = first * turn.x + second * turn.y;
    var sprite = whole;
    sprite.basis = BillboardBasis(along, cross(outward, along), outward);
    if !is_tube {
        return End(sprite, joint.u, QuadSection());
    }
    let half_face = billboard_circle(0.5 / f32(faces));
    sprite.position += outward * (0.5 * whole.size.y * half_face.x);
    sprite.size.y *= half_face.y;
    let section = QuadSection(face / f32(faces), 1.0 / f32(faces), 2.0 * half_face.y / half_face.x);
    return End(sprite, joint.u, section);
}
