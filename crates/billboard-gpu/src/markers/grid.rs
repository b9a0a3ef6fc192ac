//! The boxes that have been placed, by the cells of the screen that they touch.

use glam::{UVec2, Vec2};

use super::rect::Rect;

/// The side of a cell, in a look's pixels. It is about two lines of text.
const CELL: f32 = 32.0;
const MOST_CELLS_A_SIDE: u32 = 256;

/// The outer cells go on for ever.
#[derive(Debug, Default)]
pub struct Grid {
    corner: Vec2,
    per_pixel: f32,
    last: Vec2,
    columns: u32,
    cells: Vec<Vec<Rect>>,
}

impl Grid {
    pub fn reset(&mut self, viewport: Rect, ratio: f32) {
        let size = viewport.max - viewport.min;
        self.corner = viewport.min;
        self.per_pixel = (CELL * ratio).max(size.max_element() / MOST_CELLS_A_SIDE as f32).recip();
        let counts = (size * self.per_pixel).as_uvec2() + 1;
        self.last = (counts - 1).as_vec2();
        self.columns = counts.x;
        self.cells.resize_with(counts.element_product() as usize, Vec::new);
        self.cells.iter_mut().for_each(Vec::clear);
    }

    #[inline]
    fn cell_of(&self, point: Vec2) -> UVec2 {
        ((point - self.corner) * self.per_pixel).min(self.last).as_uvec2()
    }

    #[inline]
    pub fn is_free(&self, rect: &Rect) -> bool {
        let [first, last] = [rect.min, rect.max].map(|own| self.cell_of(own));
        (first.y..last.y + 1).all(|row| {
            let start = (row * self.columns) as usize;
            let cells =
                &self.cells[start + first.x as usize..=start + last.x.max(first.x) as usize];
            cells.iter().all(|cell| !cell.iter().any(|placed| placed.overlaps(rect)))
        })
    }

    pub fn insert(&mut self, rect: Rect) {
        let [first, last] = [rect.min, rect.max].map(|own| self.cell_of(own));
        for row in first.y..=last.y {
            for column in first.x..=last.x {
                self.cells[(row * self.columns + column) as usize].push(rect);
            }
        }
    }
}
