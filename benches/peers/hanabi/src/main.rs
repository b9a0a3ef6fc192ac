//! Times one frame case on bevy_hanabi, with no window.

mod cases;
mod effects;
#[path = "../../../compare/images.rs"]
mod images;
mod mipmaps;

use std::process::ExitCode;

use peer_harness::{Arguments, frames};

use self::cases::Case;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let Some(case) = Case::named(&arguments.case) else {
        eprintln!("usage: hanabi-peer {} [PICTURE.png]", cases::NAMES);
        return ExitCode::FAILURE;
    };
    frames::run(arguments, bevy_hanabi::HanabiPlugin, |world| case.spawn(world));
    ExitCode::SUCCESS
}
