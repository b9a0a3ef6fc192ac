//! Builds a shader's source from files, and from the Rust declarations of what it reads.

use std::fmt::Write;

use billboard_core::internal::record::{MemberLayout, Named, Record, Scalar, place_member};
use billboard_shaders::internal::common;

use super::layout::{JOB_COLUMNS, JOB_SIZE, ROW_TEXELS, Uniform};
use super::prune::{Constants, Known};

/// A value that WGSL can have as a constant.
pub trait Constant: std::fmt::Debug {
    const TYPE: &str;

    /// What it can tell about a branch.
    fn known(&self) -> Option<Known> {
        None
    }
}

impl Constant for u32 {
    const TYPE: &str = "u32";

    fn known(&self) -> Option<Known> {
        Some(Known::Bits(*self))
    }
}

impl Constant for f32 {
    const TYPE: &str = "f32";
}

impl Constant for bool {
    const TYPE: &str = "bool";

    fn known(&self) -> Option<Known> {
        Some(Known::Switch(*self))
    }
}

/// Gives WGSL some Rust constants under their own names.
macro_rules! constants {
    ($wgsl:expr, $($name:ident),* $(,)?) => { $wgsl$(.constant(stringify!($name), $name))* };
}
pub(crate) use constants;

/// `BirthRun` becomes `birth_run`. A name that is in one case already is only made lower.
pub fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    let mut follows_lower = false;
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && follows_lower {
            snake.push('_');
        }
        follows_lower = letter.is_ascii_lowercase();
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

/// One member of a record, and where it is.
struct Placed {
    member: MemberLayout,
    /// From the record's start.
    word: usize,
}

impl Placed {
    fn all<R: Record>() -> Vec<Self> {
        let mut cursor = 0;
        let place =
            |&member: &MemberLayout| Self { member, word: place_member(&mut cursor, member.words) };
        R::MEMBERS.iter().map(place).collect()
    }

    fn texel(&self) -> usize {
        self.word / 4
    }

    fn wgsl_type(&self) -> String {
        let scalar = match self.member.scalar {
            Scalar::Bool => "bool",
            Scalar::U32 => "u32",
            Scalar::I32 => "i32",
            Scalar::F32 => "f32",
        };
        match self.member.words {
            1 => scalar.to_owned(),
            words => format!("vec{words}<{scalar}>"),
        }
    }

    /// Its value, given an expression for its texel.
    fn read(&self, texel: &str) -> String {
        let words = format!("{texel}.{}", &"xyzw"[self.word % 4..][..self.member.words]);
        match self.member.scalar {
            Scalar::Bool => format!("({words} != 0u)"),
            Scalar::U32 => words,
            Scalar::I32 | Scalar::F32 => format!("bitcast<{}>({words})", self.wgsl_type()),
        }
    }

    /// One of its words, from a struct called `value`. Casting a whole `vec3` member would not
    /// compile on Metal with naga 30.
    fn word_of_value(&self, index: usize) -> String {
        let component = if self.member.words == 1 { "" } else { [".x", ".y", ".z", ".w"][index] };
        let number = format!("value.{}{component}", self.member.name);
        match self.member.scalar {
            Scalar::Bool => format!("u32({number})"),
            Scalar::U32 => number,
            Scalar::I32 | Scalar::F32 => format!("bitcast<u32>({number})"),
        }
    }
}

/// The size of a record.
pub fn texels_of<R: Record>() -> u32 {
    texel_count(&Placed::all::<R>()) as u32
}

/// The word at which a member of a record starts.
pub fn word_of<R: Record>(name: &str) -> usize {
    let mut cursor = 0;
    let mut starts =
        R::MEMBERS.iter().map(|member| (member.name, place_member(&mut cursor, member.words)));
    starts.find(|start| start.0 == name).map_or(0, |start| start.1)
}

fn texel_count(members: &[Placed]) -> usize {
    members.last().map_or(0, |last| last.texel() + 1)
}

/// The source of one shader module. Variants differ in constants and never in overrides, because
/// Safari draws nothing with an override that an entry point does not use.
#[derive(Clone, Debug)]
#[must_use]
pub struct Wgsl {
    text: String,
    constants: Constants,
}

impl Wgsl {
    /// What every module starts with.
    pub fn new() -> Self {
        // Only a host's fragment function can take derivatives in a branch, and that branch is
        // uniform in each triangle.
        let text = "diagnostic(off, derivative_uniformity);\n".to_owned();
        let start = Self { text, constants: Constants::default() };
        constants!(start, ROW_TEXELS, JOB_SIZE, JOB_COLUMNS)
            .files([common::ORIENTATION, common::MATH])
    }

    /// The whole source, for a device.
    pub fn finish(self, job_rows: u32) -> String {
        let Self { text, constants } = self.constant("JOB_ROWS", job_rows);
        constants.prune(&text)
    }

    #[cfg(test)]
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn files<'a>(mut self, texts: impl IntoIterator<Item = &'a str>) -> Self {
        self.text.extend(texts);
        self
    }

    fn line(mut self, line: std::fmt::Arguments<'_>) -> Self {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{line}");
        self
    }

    pub fn constant<T: Constant>(mut self, name: &str, value: T) -> Self {
        self.constants.0.extend(value.known().map(|known| (name.to_owned(), known)));
        self.line(format_args!("const {name}: {} = {value:?};", T::TYPE))
    }

    /// A constant for each tag or flag, such as `FORCE_RADIAL`.
    pub fn names<T: Named>(mut self) -> Self {
        for (name, value) in T::values() {
            self =
                self.constant(&format!("{}_{}", T::PREFIX, snake_case(name).to_uppercase()), value);
        }
        self
    }

    /// A `bool` for each flag, such as `USES_SOFT`, that says whether `bits` has it.
    pub fn switches<T: Named>(mut self, bits: u32) -> Self {
        for (name, bit) in T::values() {
            self = self.constant(&format!("{}_{name}", T::PREFIX), bits & bit != 0);
        }
        self
    }

    pub fn uniform<U: Uniform>(self) -> Self {
        self.files([U::wgsl().as_str()])
    }

    /// The record's struct, its size as `NAME_TEXELS`, and `decode_name(texel, …)`.
    pub fn record<R: Record>(self) -> Self {
        let members = Placed::all::<R>();
        let name = R::NAME;
        let snake = snake_case(name);
        let texels = texel_count(&members);
        let declare = |placed: &Placed| format!("{}: {}", placed.member.name, placed.wgsl_type());
        let declared = joined(members.iter().map(declare));
        let parameters = joined((0..texels).map(|texel| format!("texel{texel}: vec4u")));
        let values =
            joined(members.iter().map(|placed| placed.read(&format!("texel{}", placed.texel()))));
        self.constant(&format!("{}_TEXELS", snake.to_uppercase()), texels as u32)
            .line(format_args!("struct {name} {{ {declared} }}"))
            .line(format_args!(
                "fn decode_{snake}({parameters}) -> {name} {{ return {name}({values}); }}"
            ))
    }

    /// The record, and `load_name(address)`, which reads it through the function `source_words`.
    pub fn loaded<R: Record>(self, source: &str) -> Self {
        self.record::<R>().loading::<R>(source)
    }

    /// Only `load_name`, for a record that is declared already.
    pub fn loading<R: Record>(self, source: &str) -> Self {
        let name = R::NAME;
        let snake = snake_case(name);
        let texels = 0..texel_count(&Placed::all::<R>());
        let texels = joined(texels.map(|texel| format!("{source}_words(address + {texel}u)")));
        self.line(format_args!(
            "fn load_{snake}(address: u32) -> {name} {{ return decode_{snake}({texels}); }}"
        ))
    }

    /// Both `loading` and `storing`.
    pub fn stored<R: Record>(self, source: &str) -> Self {
        self.loading::<R>(source).storing::<R>(source)
    }

    /// `store_name(address, value)`, which writes a record through the function `set_source_words`.
    pub fn storing<R: Record>(self, source: &str) -> Self {
        let members = Placed::all::<R>();
        let mut words = vec!["0u".to_owned(); 4 * texel_count(&members)];
        for placed in &members {
            for index in 0..placed.member.words {
                words[placed.word + index] = placed.word_of_value(index);
            }
        }
        let store = |(texel, words): (usize, &[String])| {
            format!("set_{source}_words(address + {texel}u, vec4u({})); ", words.join(", "))
        };
        let stores: String = words.chunks(4).enumerate().map(store).collect();
        let name = R::NAME;
        let snake = snake_case(name);
        self.line(format_args!("fn store_{snake}(address: u32, value: {name}) {{ {stores}}}"))
    }

    /// `prefix_member(address)` for each member of a record that starts `offset` texels after that
    /// address. It suits large records, of which a function needs only a few members.
    pub fn accessors<R: Record>(mut self, prefix: &str, source: &str, offset: u32) -> Self {
        for placed in Placed::all::<R>() {
            let texel = format!("{source}_words(address + {}u)", offset as usize + placed.texel());
            self = self.line(format_args!(
                "fn {prefix}_{}(address: u32) -> {} {{ return {}; }}",
                placed.member.name,
                placed.wgsl_type(),
                placed.read(&texel),
            ));
        }
        self
    }

    /// `NAME_MEMBER` for the word at which each member starts, as atomics need it.
    pub fn word_offsets<R: Record>(mut self) -> Self {
        for placed in Placed::all::<R>() {
            let name = format!("{}_{}", snake_case(R::NAME), placed.member.name);
            self = self.constant(&name.to_uppercase(), placed.word as u32);
        }
        self
    }
}

fn joined(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(", ")
}
