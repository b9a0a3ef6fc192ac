//! The render world's half, which owns the scene.
//!
//! With pipelined rendering the main world is a frame ahead, so the two meet only in extraction.

mod cameras;
mod draw_2d;
mod draw_3d;
mod extract;
mod groups;
mod images;
mod lights;
mod players;
mod stage;

use bevy::core_pipeline::core_2d::Transparent2d;
use bevy::core_pipeline::core_3d::{main_opaque_pass_3d, main_transparent_pass_3d};
use bevy::core_pipeline::oit::resolve::node::oit_resolve;
use bevy::core_pipeline::{Core2d, Core2dSystems, Core3d, Core3dSystems};
use bevy::prelude::*;
use bevy::render::render_phase::DrawFunctions;
use bevy::render::{Render, RenderStartup, RenderSystems};

use self::stage::Stage;
use crate::reports::Reports;

pub fn build(app: &mut SubApp) {
    app.init_resource::<Reports>()
        .init_resource::<extract::Frame>()
        .init_resource::<cameras::Cameras>()
        .init_resource::<lights::Lights>()
        .init_resource::<DrawFunctions<Transparent2d>>();
    app.world().resource::<DrawFunctions<Transparent2d>>().write().add(draw_2d::DrawGroup);

    let has_stage = resource_exists::<Stage>;
    app.add_systems(RenderStartup, stage::open)
        .add_systems(
            ExtractSchedule,
            (extract::exchange, extract::players, cameras::extract, lights::extract),
        )
        .add_systems(Render, draw_3d::let_depth_be_read.in_set(RenderSystems::PrepareViews))
        .add_systems(
            Render,
            (stage::advance, draw_2d::queue.run_if(has_stage)).chain().in_set(RenderSystems::Queue),
        )
        .add_systems(Core2d, draw_2d::prepare.run_if(has_stage).in_set(Core2dSystems::Prepass))
        .add_systems(
            Core3d,
            (
                draw_3d::before_transparents
                    .after(main_opaque_pass_3d)
                    .before(main_transparent_pass_3d),
                draw_3d::after_transparents.after(main_transparent_pass_3d).after(oit_resolve),
            )
                .run_if(has_stage)
                .in_set(Core3dSystems::MainPass),
        );
}
