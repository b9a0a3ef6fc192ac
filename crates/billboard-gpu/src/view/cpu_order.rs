//! Culling and sorting on the CPU: the twin of `cull.wgsl`, `compact.wgsl` and `sort.wgsl`.

use billboard_core::Camera;
use billboard_core::internal::{Block, DepthSorter, Frustum, Reach};
use glam::{IVec3, Vec3};

use super::batch::Batch;
use super::source::{Data, Source};
use crate::assets::table::Table;
use crate::layout::*;

#[derive(Debug, Default)]
pub struct CpuOrder {
    /// Each is a key above an item.
    entries: Vec<u64>,
    sorter: DepthSorter,
    list: Vec<u32>,
}

/// Tests one source's items, in its own frame.
struct Culler<'a> {
    frustum: Frustum,
    next_item: u32,
    entries: &'a mut Vec<u64>,
    tested: usize,
}

impl Culler<'_> {
    /// Tests the next item, if it exists.
    fn test(&mut self, ball: Option<(Vec3, Reach)>) {
        if let Some((center, reach)) = ball {
            let pixels = reach.pixels * self.frustum.pixel.dot(center.extend(1.0)).max(0.0);
            if self.frustum.sees(center, reach.world + pixels, 0.0) {
                self.entries
                    .push(u64::from(self.frustum.key(center)) << 32 | u64::from(self.next_item));
            }
            self.tested += 1;
        }
        self.next_item += 1;
    }

    fn test_piece(&mut self, ends: Option<[Vec3; 2]>, reach: Reach) {
        self.test(ends.map(|[a, b]| {
            (a.midpoint(b), Reach { world: reach.world + 0.5 * a.distance(b), ..reach })
        }));
    }

    fn test_trails(&mut self, block: &Block, rate: f32, reach: Reach) {
        for index in 0..block.count() {
            let (state, ring) = (block.state(index), block.trail(index));
            let (points, newest) = (ring.len() as u32, (state.age * rate) as u32);
            let past = |back: u32| ring[(newest.saturating_sub(back) % points) as usize];
            let joint = |joint: u32| match joint.checked_sub(1) {
                None => state.position,
                Some(back) if back == points - 1 && newest >= back => {
                    past(back).lerp(past(back - 1), (state.age * rate).fract())
                }
                Some(back) => past(back),
            };
            for piece in 0..points {
                self.test_piece(
                    (state.age > 0.0 && piece <= newest).then(|| [joint(piece), joint(piece + 1)]),
                    reach,
                );
            }
        }
    }

    fn test_source(&mut self, source: &Source<'_>, table: &Table, camera: &Camera) {
        match source.data {
            Data::OnGpu => {}
            Data::Particles(playback, emitter) => {
                for block in playback.blocks(emitter as usize) {
                    self.frustum.cull(
                        block.positions(),
                        block.velocities(),
                        source.reach,
                        self.next_item,
                        self.entries,
                    );
                    self.next_item += block.count() as u32;
                    self.tested += block.count();
                }
            }
            Data::Trails(playback, emitter) => {
                let rate = playback.program().recipes[emitter as usize].trail_rate;
                playback
                    .blocks(emitter as usize)
                    .iter()
                    .for_each(|block| self.test_trails(block, rate, source.reach));
            }
            Data::Ribbon(ribbon, _) => {
                for piece in 0..ribbon.pieces {
                    self.test_piece(
                        Some([piece, piece + 1].map(|joint| ribbon.joint(table, joint))),
                        source.reach,
                    );
                }
            }
            Data::Billboards(_) => {
                let (eye_cell, eye_offset) = split_position(camera.position());
                for record in
                    (0..source.count).map(|index| source.records + index * BILLBOARD_TEXELS)
                {
                    let [cell, offset, size] = [BILLBOARD_CELL, BILLBOARD_OFFSET, BILLBOARD_SIZE]
                        .map(|at| table.read(record + at));
                    let cells =
                        IVec3::from_slice(&cell.map(u32::cast_signed)).wrapping_sub(eye_cell);
                    let position =
                        cells.as_vec3() * CELL_SIZE + (to_vec4(offset).truncate() - eye_offset);
                    let reach =
                        Reach { world: to_vec4(size).z, pixels: to_vec4(size).w, seconds: 0.0 };
                    self.test((position.length() < to_vec4(cell).w).then_some((position, reach)));
                }
            }
        }
    }
}

impl CpuOrder {
    /// The items to draw, padded to whole instances and texels, and the numbers kept and culled.
    pub fn list(
        &mut self,
        batch: &Batch<'_>,
        table: &Table,
        camera: &Camera,
        frustum: &Frustum,
    ) -> (&[u32], u32, u64) {
        self.entries.clear();
        let mut tested = 0;
        for (source, next_item) in batch.numbered() {
            let frustum = frustum.in_frame(source.placed.origin, source.placed.rotation);
            let mut culler = Culler { frustum, next_item, entries: &mut self.entries, tested: 0 };
            culler.test_source(source, table, camera);
            tested += culler.tested;
        }
        if batch.sorted {
            self.sorter.sort(&mut self.entries);
        }
        let kept = self.entries.len();
        self.list.clear();
        self.list.extend(self.entries.iter().map(|&entry| entry as u32));
        self.list.resize(
            kept.next_multiple_of(batch.topology.items_per_instance().max(4) as usize),
            NO_ITEM,
        );
        (&self.list, kept as u32, (tested - kept) as u64)
    }
}
