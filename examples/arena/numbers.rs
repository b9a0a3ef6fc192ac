//! Damage numbers, which jump out of a hit and fade.

use std::collections::VecDeque;

use billboard_gpu::glam::{DVec3, vec2};
use billboard_gpu::*;

/// In seconds.
const LIFETIME: f64 = 1.1;

struct Number {
    id: BillboardId,
    label: Label,
    position: DVec3,
    damage: u32,
    /// In the scene's time.
    born: f64,
}

impl Number {
    fn billboard(&self, now: f64) -> Billboard {
        let age = ((now - self.born) / LIFETIME) as f32;
        let pop = 1.0 + 0.6 * (1.0 - 6.0 * age).max(0.0);
        let label = self.label.clone().size(self.label.size * pop);
        let risen = vec2(0.0, 14.0 + 56.0 * age.sqrt());
        // In a crowd of hits, the heavier ones show, beside their places if need be.
        let crowd = Declutter::default().priority(self.damage as f32).padding(0.0);
        Billboard::text(self.position, label.opacity((3.0 - 3.0 * age).clamp(0.0, 1.0)))
            .look(Look::default().on_top(true).pixel_offset(risen))
            .declutter(crowd.offsets([vec2(30.0, 0.0), vec2(-30.0, 0.0)]))
    }
}

pub struct DamageNumbers {
    style: Label,
    /// The oldest first.
    shown: VecDeque<Number>,
}

impl DamageNumbers {
    pub fn new() -> Result<Self> {
        let style = Label::default().font(Font::new(dejavu::sans::bold())?).halo(0.12);
        Ok(Self { style, shown: VecDeque::new() })
    }

    pub fn show(
        &mut self,
        scene: &mut Scene,
        position: DVec3,
        damage: u32,
        color: Color,
    ) -> Result<()> {
        let size = 11.0 + (damage as f32).sqrt();
        let label = self.style.clone().text(damage.to_string()).size(size).color(color);
        let id = scene.add_billboard(Billboard::text(position, label.clone()))?;
        self.shown.push_back(Number { id, label, position, damage, born: scene.time() });
        Ok(())
    }

    pub fn update(&mut self, scene: &mut Scene) -> Result<()> {
        let now = scene.time();
        let expired = self.shown.partition_point(|number| now - number.born > LIFETIME);
        for number in self.shown.drain(..expired) {
            scene.remove_billboard(number.id)?;
        }
        scene.set_billboards(self.shown.iter().map(|number| (number.id, number.billboard(now))))
    }
}
