//! The built-in meshes.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, vec2, vec3};

use super::parts::Parts;

/// A sheet of quads. `vertex` gives the position and the normal at a column and a row from the top.
fn grid(columns: u32, rows: &[f32], vertex: impl Fn(u32, usize) -> (Vec3, Vec3)) -> Parts {
    let mut parts = Parts::default();
    for (row, &v) in rows.iter().enumerate() {
        for column in 0..=columns {
            let (position, normal) = vertex(column, row);
            parts.positions.push(position);
            parts.normals.push(normal);
            parts.uvs.push(vec2(column as f32 / columns as f32, v));
        }
    }
    for row in 0..rows.len() as u32 - 1 {
        for top in (0..columns).map(|column| row * (columns + 1) + column) {
            let below = top + columns + 1;
            parts.triangles.extend([[top, below, below + 1], [top, below + 1, top + 1]]);
        }
    }
    // At a pole or a crease, two corners coincide.
    let positions = &parts.positions;
    parts.triangles.retain(|corners| {
        let [a, b, c] = corners.map(|index| positions[index as usize]);
        a != b && b != c && c != a
    });
    parts
}

pub fn ring(radii: [f32; 2], degrees: f32, segments: u32) -> Parts {
    let mut parts = grid(segments, &[0.0, 1.0], |column, row| {
        let angle = degrees.to_radians() * column as f32 / segments as f32;
        ((Vec2::from_angle(angle) * radii[row]).extend(0.0), Vec3::Z)
    });
    // With the outer edge on top, anticlockwise is from right to left.
    parts.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    parts
}

pub fn lathe(outline: &[Vec2], segments: u32) -> Parts {
    let mut length = 0.0;
    let distance = |pair: &[Vec2]| {
        // Squares of tiny lengths vanish in `f32`.
        length += pair[0].as_dvec2().distance(pair[1].as_dvec2());
        length
    };
    let distances: Vec<_> = [0.0].into_iter().chain(outline.windows(2).map(distance)).collect();
    let rows: Vec<_> = distances.iter().map(|distance| (distance / length) as f32).collect();
    let last = outline.len() - 1;
    let is_closed = outline[0] == outline[last];
    grid(segments, &rows, |column, row| {
        let before = row.checked_sub(1).unwrap_or(if is_closed { last - 1 } else { 0 });
        let after = if row < last {
            row + 1
        } else if is_closed {
            1
        } else {
            last
        };
        let way = |from: usize, to: usize| (outline[to] - outline[from]).normalize_or_zero();
        let normal = (way(before, row) + way(row, after)).perp().normalize_or(Vec2::X);
        // The seam's two columns are the very same points.
        let around = Vec2::from_angle(TAU * (column % segments) as f32 / segments as f32);
        let turned = |flat: Vec2| vec3(flat.x * around.y, flat.y, flat.x * around.x);
        (turned(outline[row]), turned(normal))
    })
}

pub fn cylinder(radius: f32, taper: f32, height: f32, is_open: bool, segments: u32) -> Parts {
    let top = vec2(radius * taper, height / 2.0);
    let bottom = vec2(radius, -height / 2.0);
    let mut parts = lathe(&[top, bottom], segments);
    if !is_open {
        if taper > 0.0 {
            parts.append(lathe(&[top.with_x(0.0), top], segments));
        }
        parts.append(lathe(&[bottom, bottom.with_x(0.0)], segments));
    }
    parts
}

pub fn sphere(radius: f32, segments: u32) -> Parts {
    let rings = (segments / 2).max(2);
    let point = |ring: u32| {
        let (sin, cos) = (PI * ring as f32 / rings as f32).sin_cos();
        vec2(if ring == rings { 0.0 } else { sin }, cos) * radius
    };
    let mut parts = lathe(&(0..=rings).map(point).collect::<Vec<_>>(), segments);
    parts.normals = parts.positions.iter().map(|position| position / radius).collect();
    parts
}

pub fn cuboid(size: Vec3) -> Parts {
    let mut parts = Parts::default();
    for normal in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z] {
        let up = if normal.y == 0.0 { Vec3::Y } else { Vec3::NEG_Z * normal.y };
        let right = up.cross(normal);
        parts.append(grid(1, &[0.0, 1.0], |column, row| {
            let corner = normal * 0.5 + right * (column as f32 - 0.5) + up * (0.5 - row as f32);
            (corner * size, normal)
        }));
    }
    parts
}
