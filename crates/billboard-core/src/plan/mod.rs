//! Works out each step on the CPU in `f64`: who is born when and where, and what acts on them.
//! Both simulators execute the same plan, which is why they agree.

mod births;
pub mod bounds;
pub mod controls;
pub mod demand;
pub mod environment;
mod influences;
mod live_count;
pub mod planner;
pub mod pose;
pub mod slice;
pub mod space;
pub mod step;
pub mod strips;
pub mod viewers;
