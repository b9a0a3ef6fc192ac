//! All that undo brings back, and the edits that keep its pieces in step.

use anyhow::{Result, ensure};
use billboard_gpu::schema::Value;
use billboard_gpu::{Binding, Effect};

use super::part::{List, Part, on_list};

/// How the preview treats a part. It is not saved.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Marks {
    pub is_muted: bool,
    pub is_solo: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft {
    pub effect: Effect,
    /// `None` for the effect itself.
    pub selected: Option<Part>,
    /// One for each entry of each list.
    marks: [Vec<Marks>; 3],
}

fn bindings(effect: &mut Effect) -> impl Iterator<Item = &mut Binding> {
    let of_emitters = effect.emitters.iter_mut().flat_map(|own| &mut own.bindings);
    let of_ribbons = effect.ribbons.iter_mut().flat_map(|own| &mut own.bindings);
    of_emitters.chain(of_ribbons).chain(effect.strips.iter_mut().flat_map(|own| &mut own.bindings))
}

/// The name itself if it is free, or else with the lowest number that is.
pub fn free_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let stem = name.trim_end_matches(|own: char| own.is_ascii_digit()).trim_end();
    let mut free = name.to_owned();
    let mut number = 1;
    while is_taken(&free) {
        number += 1;
        free = format!("{stem} {number}");
    }
    free
}

fn rename_emitter(effect: &mut Effect, index: usize, name: String) {
    let old = std::mem::replace(&mut effect.emitters[index].name, name.clone());
    let links = effect.emitters.iter_mut().filter_map(|emitter| emitter.parent.as_mut());
    links
        .filter(|link| link.emitter == old && !old.is_empty())
        .for_each(|link| link.emitter = name.clone());
}

impl Draft {
    pub fn new(effect: Effect) -> Self {
        let mut draft = Self { selected: Part::all(&effect).next(), ..Self::default() };
        draft.replace_effect(effect);
        draft
    }

    pub fn replace_effect(&mut self, effect: Effect) {
        for list in List::ALL {
            self.marks[list as usize].resize(list.parts(&effect).count(), Marks::default());
        }
        self.selected = Part::all(&effect).find(|&part| Some(part) == self.selected);
        self.effect = effect;
    }

    /// Whether they differ in no more than the selection.
    pub fn is_like(&self, other: &Self) -> bool {
        self.effect == other.effect && self.marks == other.marks
    }

    pub fn marks(&mut self, part: Part) -> &mut Marks {
        &mut self.marks[part.list as usize][part.index]
    }

    pub fn is_shown(&self, part: Part) -> bool {
        let own = self.marks[part.list as usize][part.index];
        let has_solo = self.marks.iter().flatten().any(|marks| marks.is_solo);
        if has_solo { own.is_solo } else { !own.is_muted }
    }

    /// Without what is muted. Such an emitter is only hidden, so that its sub-emitters go on.
    pub fn shown_effect(&self) -> Effect {
        let mut effect = self.effect.clone();
        let hidden: Vec<_> = Part::all(&effect).filter(|&part| !self.is_shown(part)).collect();
        for part in hidden.into_iter().rev() {
            if let Some(index) = part.emitter() {
                effect.emitters[index].visible = false;
                effect.emitters[index].trail = None;
            } else {
                on_list!(part.list, own in effect => drop(own.remove(part.index)));
            }
        }
        effect
    }

    /// Sets a field. What refers to a name follows it.
    pub fn set(&mut self, path: &str, value: Value) -> Result<()> {
        let named = Part::of_path(path).filter(|part| path == part.path() + ".name");
        match (named, self.effect.get(path)?, &value) {
            (Some(part), _, Value::Text(name)) => self.rename(part, name),
            (None, Value::Text(old), Value::Text(new)) if path.starts_with("parameters[") => {
                let users = bindings(&mut self.effect).filter(|own| own.parameter == old);
                users.for_each(|binding| binding.parameter = new.clone());
                self.effect.set(path, value)?;
            }
            _ => self.effect.set(path, value)?,
        }
        Ok(())
    }

    pub fn rename(&mut self, part: Part, name: &str) {
        let Some(index) = part.emitter() else { return };
        let is_parent = part.family(&self.effect).len() > 1;
        let name = if name.trim().is_empty() && is_parent { "emitter" } else { name.trim() };
        let is_taken = |name: &str| self.effect.emitter_index(name).is_some_and(|own| own != index);
        let name = free_name(name, is_taken);
        rename_emitter(&mut self.effect, index, name);
    }

    /// Takes its sub-emitters too.
    pub fn remove(&mut self, part: Part) {
        let mut indices: Vec<_> = part.family(&self.effect).iter().map(|own| own.0.index).collect();
        indices.sort_unstable();
        for index in indices.into_iter().rev() {
            on_list!(part.list, own in self.effect => drop(own.remove(index)));
            self.marks[part.list as usize].remove(index);
        }
        self.selected = part.list.parts(&self.effect).take(part.index + 1).last();
    }

    /// Moves a part to another place in its list.
    pub fn reorder(&mut self, part: Part, index: usize) {
        fn shift<T>(list: &mut Vec<T>, from: usize, to: usize) {
            let moved = list.remove(from);
            list.insert(to, moved);
        }
        let marks = &mut self.marks[part.list as usize];
        let index = index.min(marks.len() - 1);
        shift(marks, part.index, index);
        on_list!(part.list, own in self.effect => shift(own, part.index, index));
        self.selected = Some(Part { index, ..part });
    }

    /// Adds all that another effect has, under free names, and selects the first of it.
    pub fn add(&mut self, mut other: Effect) -> Result<()> {
        let mut effect = self.effect.clone();
        for index in 0..other.emitters.len() {
            let is_taken = |name: &str| {
                effect.emitter_index(name).is_some()
                    || other.emitter_index(name).is_some_and(|own| own != index)
            };
            let name = free_name(&other.emitters[index].name, is_taken);
            rename_emitter(&mut other, index, name);
            // It stays in the space that it was made for.
            if other.space != effect.space {
                other.emitters[index].space.get_or_insert(other.space);
            }
        }
        let first = Part::all(&other).next();
        let first = first.map(|own| Part { index: own.list.parts(&effect).count(), ..own });
        for list in List::ALL {
            on_list!(list, own in effect, added in other => own.append(added));
            let most = list.most_entries();
            ensure!(
                list.parts(&effect).count() <= most,
                "an effect has at most {most} {}",
                list.field()
            );
        }
        other.parameters.retain(|new| effect.parameters.iter().all(|own| own.name != new.name));
        effect.parameters.append(&mut other.parameters);
        self.replace_effect(effect);
        self.selected = first.or(self.selected);
        Ok(())
    }

    pub fn duplicate(&mut self, part: Part) -> Result<()> {
        let link = part.emitter().and_then(|index| self.effect.emitters[index].parent.clone());
        self.add(excerpt(&self.effect, part))?;
        if let Some(copy) = self.selected.and_then(Part::emitter) {
            self.effect.emitters[copy].parent = link;
        }
        Ok(())
    }
}

/// An effect of one part, with its sub-emitters and parameters, and without its parent.
pub fn excerpt(effect: &Effect, part: Part) -> Effect {
    let mut whole = effect.clone();
    let mut excerpt = Effect::default().space(effect.space);
    for (member, _) in part.family(effect) {
        on_list!(part.list, from in whole, to in excerpt => to.push(from[member.index].clone()));
    }
    excerpt.emitters.iter_mut().take(1).for_each(|first| first.parent = None);
    let used: Vec<_> = bindings(&mut excerpt).map(|own| own.parameter.clone()).collect();
    whole.parameters.retain(|parameter| used.contains(&parameter.name));
    excerpt.parameters(whole.parameters)
}
