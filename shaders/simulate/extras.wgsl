// Loads and stores the texels that only the particles of some emitters have.

// The address of one of a slot's extras, or zero if it has none.
fn extra_address(slot: Slot, extra: u32) -> u32 {
    if extra != EXTRA_TINT && !STEP_EXTRAS {
        return 0u;
    }
    let texel = extra_texel(slot.work.emitter, extra);
    return select(slot.address + texel, 0u, texel == 0u);
}

fn load_extras(slot: Slot, state: ptr<function, State>) {
    let tint = extra_address(slot, EXTRA_TINT);
    if tint != 0u {
        let own = load_particle_tint(tint);
        (*state).tint = own.tint;
        (*state).number = own.number;
    }
    let factors = extra_address(slot, EXTRA_FACTORS);
    if factors != 0u {
        (*state).factors = load_particle_factors(factors);
    }
    let clocks = extra_address(slot, EXTRA_CLOCKS);
    if clocks != 0u {
        (*state).clocks = load_particle_clocks(clocks);
    }
    let rotation = extra_address(slot, EXTRA_ROTATION);
    if rotation != 0u {
        (*state).rotation = load_particle_rotation(rotation).rotation;
    }
    let anchor = extra_address(slot, EXTRA_ANCHOR);
    if anchor != 0u {
        (*state).anchor = load_particle_anchor(anchor);
    }
    let drift = extra_address(slot, EXTRA_DRIFT);
    if STEP_RARE_FORCES && drift != 0u {
        (*state).drift = load_particle_drift(drift).velocity;
    }
}

fn store_extras(slot: Slot, state: State) {
    let tint = extra_address(slot, EXTRA_TINT);
    if tint != 0u {
        store_particle_tint(tint, ParticleTint(state.tint, state.number));
    }
    let factors = extra_address(slot, EXTRA_FACTORS);
    if factors != 0u {
        store_particle_factors(factors, state.factors);
    }
    let clocks = extra_address(slot, EXTRA_CLOCKS);
    if clocks != 0u {
        store_particle_clocks(clocks, state.clocks);
    }
    let rotation = extra_address(slot, EXTRA_ROTATION);
    if rotation != 0u {
        store_particle_rotation(rotation, ParticleRotation(state.rotation));
    }
    let anchor = extra_address(slot, EXTRA_ANCHOR);
    if anchor != 0u {
        store_particle_anchor(anchor, state.anchor);
    }
    let drift = extra_address(slot, EXTRA_DRIFT);
    if STEP_RARE_FORCES && drift != 0u {
        store_particle_drift(drift, ParticleDrift(state.drift));
    }
}
