//! The campfire of the tutorial, put together from the page itself.

use anyhow::{Context, Result};
use billboard_gpu::Effect;

const PAGE: &str = include_str!("../../docs/tutorial.md");

/// The effect after each step that changes it. The first block is the whole file, and each other
/// takes the place of the comment that it begins with.
pub fn campfire_steps() -> Result<Vec<Effect>> {
    let mut file = String::new();
    let mut steps = Vec::new();
    for section in PAGE.split("\n## ").filter(|section| section.contains("```ron")) {
        for block in section.split("```ron").skip(1) {
            let block = block.split("```").next().unwrap_or_default().trim_start();
            if file.is_empty() {
                file = block.to_owned();
                continue;
            }
            let comment = block.lines().next().unwrap_or_default();
            let (before, after) = file.split_once(comment).context(comment)?;
            file = [before, block, after].concat();
        }
        steps.push(Effect::from_ron(&file)?);
    }
    Ok(steps)
}
