//! What a view does with markers on the CPU: it poses them, declutters them, and turns them into
//! stamps for the GPU. Picking uses the same poses, and so agrees with the picture.

pub mod declutter;
mod fades;
mod grid;
pub mod horizon;
pub mod lens;
pub mod pose;
pub mod rect;
pub mod stamps;
pub mod state;
