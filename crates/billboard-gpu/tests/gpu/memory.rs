//! Memory follows the living, whatever the host changes in every frame.

use super::*;

type Change = fn(&mut Rig, PlaybackId, f32) -> Result<()>;

fn stream() -> Emitter {
    Emitter::default().name("stream").rate(2000.0).speed(1.0)
}

fn replace(rig: &mut Rig, id: PlaybackId, effect: impl Into<Effect>) -> Result<()> {
    rig.scene.replace_effect(id, &effect.into())
}

#[test]
fn memory_stays_flat_under_a_change_in_every_frame() {
    // Each gets 0 and 1 in turn.
    let changes: [(&str, Change); 6] = [
        ("life", |rig, id, turn| replace(rig, id, stream().life(1.0 + 0.04 * turn))),
        ("rate", |rig, id, turn| replace(rig, id, stream().rate(2000.0 + 900.0 * turn))),
        ("capacity", |rig, id, turn| replace(rig, id, stream().capacity(900 + 900 * turn as u32))),
        ("child's life", |rig, id, turn| {
            let child = Emitter::default().parent(Parent::new("stream", Trigger::Birth, 1));
            replace(rig, id, Effect::default().emitters([stream(), child.life(0.5 + turn)]))
        }),
        ("rate scale", |rig, id, turn| rig.playback(id).set_rate_scale(1.0 + turn)),
        ("time scale", |rig, id, turn| rig.playback(id).set_time_scale(0.5 + turn)),
    ];
    on_both(|rig, simulator| {
        for (name, change) in changes {
            rig.clear();
            let id = rig.spawn(simulator, stream());
            let [early, late] = [200, 400].map(|frames| {
                for frame in 0..frames {
                    change(rig, id, (frame % 2) as f32).unwrap();
                    rig.scene.advance(0.025).unwrap();
                    rig.flush().unwrap();
                }
                rig.draw();
                rig.view.stats().bytes_held
            });
            assert!(late <= early + early / 10, "{name}: {early} bytes grew to {late}");
        }
    });
}
