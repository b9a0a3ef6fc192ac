//! Culling and sorting on the CPU: the twin of `cull.wgsl`, `compact.wgsl` and `sort.wgsl`.

use billboard_core::internal::{
    Block, CullMargin, DepthSorter, EmitterParams, Frustum, PlaybackInternals, State,
};
use glam::Vec3;

use super::batch::Batch;
use super::context::Frame;
use super::gpu_order::Order;
use super::records::{NO_ITEM, SpanFlags};
use super::source::{Data, Placed, Source};
use crate::assets::records::{
    BILLBOARD_TEXELS, BillboardRecord, CELL_SIZE, LookResources, RibbonJoint, split_position,
};

#[derive(Debug, Default)]
pub struct CpuOrder {
    /// Each is a key above an item.
    entries: Vec<u64>,
    sorter: DepthSorter,
    list: Vec<u32>,
    /// Where billboards are out of order: each entry with its billboard's serial.
    by_serial: Vec<(u32, u64)>,
}

/// Tests one source's items, in its own space.
struct Culler<'a> {
    frustum: Frustum,
    /// Metres in that space's unit.
    scale: f32,
    /// In that space.
    eye: Vec3,
    next_item: u32,
    entries: &'a mut Vec<u64>,
    tested: usize,
}

impl Culler<'_> {
    /// Tests the next item, if it exists.
    fn test(&mut self, ball: Option<(Vec3, CullMargin)>) {
        if let Some((center, margin)) = ball {
            let pixels = margin.pixels * self.frustum.pixel.dot(center.extend(1.0)).max(0.0);
            if self.frustum.sees(center, margin.world + pixels, 0.0) {
                self.entries
                    .push(u64::from(self.frustum.key(center)) << 32 | u64::from(self.next_item));
            }
            self.tested += 1;
        }
        self.next_item += 1;
    }

    fn test_piece(&mut self, ends: Option<[Vec3; 2]>, margin: CullMargin) {
        let scale = self.scale;
        self.test(ends.map(|[a, b]| {
            (
                a.midpoint(b),
                CullMargin { world: margin.world + 0.5 * a.distance(b) * scale, ..margin },
            )
        }));
    }

    fn test_trails(&mut self, block: &Block, params: &EmitterParams, margin: CullMargin) {
        let rate = params.trail_rate;
        for index in 0..block.count() {
            let state = block.state(index);
            let jump = params.wrapping(state.position - self.eye);
            let ring = block.trail(index);
            let points = ring.len() as u32;
            let newest = (state.age * rate) as u32;
            let past = |back: u32| ring[(newest.saturating_sub(back) % points) as usize];
            let joint = |joint: u32| match joint.checked_sub(1) {
                None => state.position,
                Some(back) if back == points - 1 && newest >= back => {
                    past(back).lerp(past(back - 1), (state.age * rate).fract())
                }
                Some(back) => past(back),
            };
            for piece in (0..points * params.trail_faces).map(|item| item / params.trail_faces) {
                self.test_piece(
                    (state.age > 0.0 && piece <= newest)
                        .then(|| [joint(piece) + jump, joint(piece + 1) + jump])
                        .filter(|[a, b]| a != b),
                    margin,
                );
            }
        }
    }

    fn test_chain(&mut self, blocks: &[Block], params: &EmitterParams, margin: CullMargin) {
        let mut previous: Option<State> = None;
        for state in blocks.iter().flat_map(Block::states) {
            let elder = previous
                .replace(state)
                .filter(|elder| elder.number.wrapping_add(1) == state.number);
            let ends = elder.map(|elder| [state.position, elder.position]).filter(|[a, b]| a != b);
            let jump = params.wrapping(state.position - self.eye);
            (0..params.trail_faces)
                .for_each(|_| self.test_piece(ends.map(|ends| ends.map(|end| end + jump)), margin));
        }
    }

    fn test_source(&mut self, source: &Source<'_>, frame: &Frame<'_>) {
        let table = &frame.scene.assets.table;
        match source.data {
            Data::OnGpu { .. } => {}
            Data::Particles { playback, emitter } if source.flags.contains(SpanFlags::WRAPS) => {
                let params = &playback.compiled().emitters[emitter as usize].params;
                for state in playback.blocks(emitter as usize).iter().flat_map(Block::states) {
                    let stretch = source.margin.seconds * self.scale * state.velocity.length();
                    let margin =
                        CullMargin { world: source.margin.world + stretch, ..source.margin };
                    self.test(Some((
                        state.position + params.wrapping(state.position - self.eye),
                        margin,
                    )));
                }
            }
            Data::Particles { playback, emitter } => {
                for block in playback.blocks(emitter as usize) {
                    self.frustum.cull(
                        block.positions(),
                        block.velocities(),
                        CullMargin { seconds: source.margin.seconds * self.scale, ..source.margin },
                        self.next_item,
                        self.entries,
                    );
                    self.next_item += block.count() as u32;
                    self.tested += block.count();
                }
            }
            Data::Trails { playback, emitter } => {
                let params = &playback.compiled().emitters[emitter as usize].params;
                playback
                    .blocks(emitter as usize)
                    .iter()
                    .for_each(|block| self.test_trails(block, params, source.margin));
            }
            Data::Chain { playback, emitter } => {
                let params = &playback.compiled().emitters[emitter as usize].params;
                self.test_chain(playback.blocks(emitter as usize), params, source.margin);
            }
            Data::Ribbon(band) => {
                let joint = |index: u32| {
                    let own = RibbonJoint::decode(
                        table.from(source.records + index * RibbonJoint::TEXELS),
                    );
                    own.position + band.moves[0].lerp(band.moves[1], own.along)
                };
                for piece in 0..source.count {
                    self.test_piece(Some([piece, piece + 1].map(joint)), source.margin);
                }
            }
            // They were culled as they were placed.
            Data::Stamps(group) => {
                for run in &group.runs {
                    let key = u64::from(self.frustum.key(run.anchor)) << 32;
                    let items = self.next_item..self.next_item + run.count;
                    self.entries.extend(items.map(|item| key | u64::from(item)));
                    self.next_item += run.count;
                }
                self.tested += source.count as usize;
            }
            Data::Billboards(_) => {
                let (eye_cell, eye_offset) = split_position(frame.camera.position());
                for index in 0..source.count {
                    let record = BillboardRecord::decode(
                        table.from(source.records + index * BILLBOARD_TEXELS),
                    );
                    let cells = record.cell.wrapping_sub(eye_cell);
                    let position = cells.as_vec3() * CELL_SIZE + (record.offset - eye_offset);
                    let margin = CullMargin {
                        world: record.margin,
                        pixels: record.pixel_margin,
                        seconds: 0.0,
                    };
                    self.test((position.length() < record.range).then_some((position, margin)));
                }
            }
        }
    }
}

pub struct CpuList<'a> {
    /// In the order of drawing, padded to whole instances and texels.
    pub items: &'a [u32],
    pub kept: u32,
    pub culled: u64,
}

impl CpuOrder {
    fn sort(&mut self, order: Order) {
        // Billboards come first. The sorter breaks ties by the low word, so that has to rise, and
        // they borrow each other's.
        self.list.clear();
        self.list.extend(self.entries[..self.by_serial.len()].iter().map(|&entry| entry as u32));
        self.by_serial.sort_unstable();
        for (entry, (_, own)) in self.entries.iter_mut().zip(&self.by_serial) {
            *entry = own >> 32 << 32 | u64::from(*entry as u32);
        }
        if order != Order::AsListed {
            self.sorter.sort(&mut self.entries);
        }
        if !self.list.is_empty() {
            for entry in &mut self.entries {
                if let Ok(place) = self.list.binary_search(&(*entry as u32)) {
                    *entry = self.by_serial[place].1;
                }
            }
        }
    }

    pub fn list(&mut self, batch: &Batch<'_>, frame: &Frame<'_>) -> CpuList<'_> {
        self.entries.clear();
        self.by_serial.clear();
        let mut tested = 0;
        for (source, next_item) in batch.numbered() {
            let Placed { origin, rotation, scale, .. } = source.placed;
            let mut frustum = frame.frustum.in_space(origin, rotation, scale);
            frustum.keys_are_tiles = batch.order == Order::ByTile;
            let first_entry = self.entries.len();
            let mut culler = Culler {
                eye: rotation.conjugate() * -origin / scale,
                frustum,
                scale: scale.abs(),
                next_item,
                entries: &mut self.entries,
                tested: 0,
            };
            culler.test_source(source, frame);
            tested += culler.tested;
            if let Data::Stamps(group) = source.data
                && batch.has_ties
            {
                let serials = group
                    .runs
                    .iter()
                    .flat_map(|run| std::iter::repeat_n(run.serial, run.count as usize));
                self.by_serial.extend(serials.zip(self.entries[first_entry..].iter().copied()));
            }
            if batch.has_ties && matches!(source.data, Data::Billboards(_)) {
                let serial = |entry: u64| {
                    let record = source.records + (entry as u32 - next_item) * BILLBOARD_TEXELS;
                    LookResources::decode(
                        frame
                            .scene
                            .assets
                            .table
                            .from(record + BILLBOARD_TEXELS - LookResources::TEXELS),
                    )
                    .serial
                };
                self.by_serial.extend(
                    self.entries[first_entry..].iter().map(|&entry| (serial(entry), entry)),
                );
            }
        }
        self.sort(batch.order);
        let kept = self.entries.len();
        let padded = kept.next_multiple_of(batch.topology.items_per_instance().max(4) as usize);
        self.list.clear();
        self.list.extend(self.entries.iter().map(|&entry| entry as u32));
        self.list.resize(padded, NO_ITEM);
        CpuList { items: &self.list, kept: kept as u32, culled: (tested - kept) as u64 }
    }
}
