//! Rates that vary, and births that are not evenly spaced.

use super::*;

/// In rising order.
fn birth_times(stage: &mut Stage, hertz: f32, seconds: f32) -> Vec<f32> {
    let particles = stage.run_at(hertz, seconds).particles();
    let mut times: Vec<_> = particles.iter().map(|particle| seconds - particle.age).collect();
    times.sort_by(f32::total_cmp);
    times
}

fn steady(rate: f32) -> Emitter {
    Emitter::default().rate(rate).life(100.0)
}

#[test]
fn a_rising_rate_follows_its_integral() {
    let emitter = steady(200.0).duration(2.0).rate_over_time([(0.0, 0.0), (1.0, 1.0)]);
    for hertz in [10.0, 144.0] {
        let times = birth_times(&mut Stage::new(emitter.clone()), hertz, 3.0);
        assert_eq!(times.len(), 200);
        // 50 t² have been born by the time t.
        for (number, time) in times.iter().enumerate() {
            assert!(
                (time - ((number as f32 + 0.5) / 50.0).sqrt()).abs() < 2e-3,
                "{number}: {time}"
            );
        }
    }
}

#[test]
fn a_short_window_in_each_loop_keeps_its_count_and_times() {
    let window = Curve::from([(0.0, 1.0), (0.01, 0.0)]).eased(Ease::Step);
    let emitter =
        steady(1000.0).duration(0.5).looping(true).rate_over_time(window).first_at_once(true);
    for hertz in [20.0, 90.0] {
        let times = birth_times(&mut Stage::new(emitter.clone()), hertz, 1.9);
        assert_eq!(times.len(), 20);
        for (number, time) in times.iter().enumerate() {
            let expected = 0.5 * (number / 5) as f32 + 0.001 * (number % 5) as f32;
            assert!((time - expected).abs() < 1e-4, "{number}: {time}");
        }
    }
    let mut stage = Stage::new(emitter.life(0.4));
    stage.playback().seek(100.2).unwrap();
    assert_eq!(stage.run(0.1).particles().len(), 5);
}

#[test]
fn jitter_delays_each_birth_within_its_gap_at_any_frame_rate() {
    let emitter = steady(100.0).first_at_once(true).birth_jitter(0.6);
    let times = birth_times(&mut Stage::new(emitter.clone()), 30.0, 2.0);
    let delays: Vec<_> =
        (0..).zip(&times).map(|(number, time)| time * 100.0 - number as f32).collect();
    assert!(delays.len() == 200 && delays.iter().all(|delay| (-0.01..0.61).contains(delay)));
    assert!(delays.iter().filter(|&&delay| delay < 0.3).count().abs_diff(100) < 25);
    let other = birth_times(&mut Stage::new(emitter), 200.0, 2.0);
    assert!(times.iter().zip(other).all(|(a, b)| (a - b).abs() < 1e-4));
}
