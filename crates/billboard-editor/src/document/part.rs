//! The emitters, ribbons and strips of an effect, which the editor lists alike.

use billboard_gpu::Effect;
use billboard_gpu::schema::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum List {
    Emitters,
    Ribbons,
    Strips,
}

/// Runs the same code on whichever of an effect's lists is meant.
macro_rules! on_list {
    ($list:expr, $($own:ident in $effect:expr),* => $code:expr) => {
        match $list {
            List::Emitters => { $(let $own = &mut $effect.emitters;)* $code }
            List::Ribbons => { $(let $own = &mut $effect.ribbons;)* $code }
            List::Strips => { $(let $own = &mut $effect.strips;)* $code }
        }
    };
}
pub(super) use on_list;

impl List {
    pub const ALL: [Self; 3] = [Self::Emitters, Self::Ribbons, Self::Strips];

    pub fn field(self) -> &'static str {
        ["emitters", "ribbons", "strips"][self as usize]
    }

    pub fn most_entries(self) -> usize {
        let Kind::Struct(effect) = Effect::schema() else { return 0 };
        let field = effect.fields().iter().find(|field| field.name() == self.field());
        field.and_then(|field| field.length()).map_or(0, |length| *length.end())
    }

    pub fn parts(self, effect: &Effect) -> impl Iterator<Item = Part> + use<> {
        let count =
            [effect.emitters.len(), effect.ribbons.len(), effect.strips.len()][self as usize];
        (0..count).map(move |index| Part { list: self, index })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub list: List,
    pub index: usize,
}

impl Part {
    pub fn all(effect: &Effect) -> impl Iterator<Item = Self> + use<> {
        List::ALL.map(|list| list.parts(effect)).into_iter().flatten()
    }

    /// The one that a field's path leads through.
    pub fn of_path(path: &str) -> Option<Self> {
        let (field, rest) = path.split_once('[')?;
        let list = List::ALL.into_iter().find(|list| list.field() == field)?;
        Some(Self { list, index: rest.split_once(']')?.0.parse().ok()? })
    }

    pub fn path(self) -> String {
        format!("{}[{}]", self.list.field(), self.index)
    }

    pub fn emitter(self) -> Option<usize> {
        (self.list == List::Emitters).then_some(self.index)
    }

    pub fn title(self, effect: &Effect) -> String {
        match self.emitter().map(|index| &effect.emitters[index].name) {
            Some(name) if !name.is_empty() => name.clone(),
            _ => format!("{} {}", self.list.field().trim_end_matches('s'), self.index + 1),
        }
    }

    pub fn parent(self, effect: &Effect) -> Option<Self> {
        let link = effect.emitters[self.emitter()?].parent.as_ref()?;
        Some(Self { index: effect.emitter_index(&link.emitter)?, ..self })
    }

    /// Itself and its sub-emitters, each after its parent and with its generation.
    pub fn family(self, effect: &Effect) -> Vec<(Self, usize)> {
        let mut family = Vec::new();
        let mut waiting = vec![(self, 0)];
        while let Some((part, generation)) = waiting.pop() {
            family.push((part, generation));
            // While it is being edited, a chain can lead back to its start.
            let is_child = |own: &Self| *own != self && own.parent(effect) == Some(part);
            let children: Vec<_> = self.list.parts(effect).filter(is_child).collect();
            waiting.extend(children.into_iter().rev().map(|child| (child, generation + 1)));
        }
        family
    }

    /// All, with sub-emitters under their parents.
    pub fn tree(effect: &Effect) -> Vec<(Self, usize)> {
        let mut tree: Vec<(Self, usize)> = Vec::new();
        let is_root = |part: &Self| part.parent(effect).is_none();
        for part in Self::all(effect).filter(is_root).chain(Self::all(effect)) {
            for member in part.family(effect) {
                if tree.iter().all(|known| known.0 != member.0) {
                    tree.push(member);
                }
            }
        }
        tree
    }
}
