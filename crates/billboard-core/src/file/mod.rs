//! Effect files: versioned RON.

mod advice;
mod fault;
mod field_map;
mod forms;
mod keys;
mod notation;
mod paths;
mod text;
mod tokens;

use std::borrow::Cow;
use std::path::Path;

use ron::extensions::Extensions;

use self::advice::explain;
use self::fault::Fault;
use self::field_map::FieldMap;
use crate::effect::{Budget, Effect, Emitter, Parameter, Ribbon, Space, Strip};
use crate::error::{Error, Result};
use crate::schema::Field;
use crate::schema::data::Node;

/// The newest version that this library reads and writes.
const VERSION: u32 = 2;

/// The oldest version that holds a value, so that older libraries can read as much as possible.
fn lowest_version(node: &dyn Node) -> u32 {
    let of_field = |(field, part): (&Field, &dyn Node)| {
        let is_newer = field.since() > 1 && part.read() != field.default();
        lowest_version(part).max(if is_newer { field.since() } else { 1 })
    };
    let entries = (0..).map_while(|index| node.entry(index)).map(lowest_version);
    node.fields().into_iter().map(of_field).chain(entries).fold(node.since(), u32::max)
}

#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename = "Effect", deny_unknown_fields)]
struct Document<'a> {
    version: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    space: Space,
    #[serde(default, skip_serializing_if = "is_default")]
    prewarm: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    pooled: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    budget: Budget,
    #[serde(default, deserialize_with = "forms::short_list", skip_serializing_if = "is_default")]
    parameters: Cow<'a, [Parameter]>,
    #[serde(default, deserialize_with = "forms::short_list")]
    emitters: Cow<'a, [Emitter]>,
    #[serde(default, deserialize_with = "forms::short_list", skip_serializing_if = "is_default")]
    ribbons: Cow<'a, [Ribbon]>,
    #[serde(default, deserialize_with = "forms::short_list", skip_serializing_if = "is_default")]
    strips: Cow<'a, [Strip]>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

impl Effect {
    /// Reads and validates an effect file. Texture paths in it are taken relative to the file.
    ///
    /// # Errors
    /// [`Error::File`] with the file, line and field at fault.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let parsed = text::read(path).and_then(|bytes| parse(&bytes));
        let mut effect = parsed.map_err(|fault| fault.in_file(path.display()))?;
        paths::resolve(&mut effect, path);
        Ok(effect)
    }

    /// Parses and validates the contents of an effect file, as text or as bytes in UTF-8 or UTF-16.
    /// Texture paths are left as written.
    ///
    /// # Errors
    /// [`Error::File`] with the line and field at fault.
    pub fn from_ron(contents: impl AsRef<[u8]>) -> Result<Self> {
        parse(contents.as_ref()).map_err(|fault| fault.in_file("<text>"))
    }

    /// The contents of an effect file, without the fields that have their defaults, in the oldest
    /// format that holds it.
    ///
    /// # Errors
    /// If the effect is invalid or too large, so that the file would not load.
    pub fn to_ron(&self) -> Result<String> {
        self.validate()?;
        let Self {
            space,
            prewarm,
            pooled,
            budget,
            ref emitters,
            ref ribbons,
            ref strips,
            ref parameters,
        } = *self;
        let document = Document {
            version: lowest_version(self),
            space,
            prewarm,
            pooled,
            budget,
            parameters: parameters.into(),
            emitters: emitters.into(),
            ribbons: ribbons.into(),
            strips: strips.into(),
        };
        let style = ron::ser::PrettyConfig::new().depth_limit(3).new_line("\n");
        let written = options()
            .to_string_pretty(&document, style)
            .map_err(|error| Fault::new(error.to_string()));
        let checked =
            written.and_then(|text| text::check_size(text.len() + 1).map(|()| text + "\n"));
        checked.map_err(|fault| fault.in_file("<text>"))
    }

    /// Writes an effect file, with texture paths made relative to it. An existing file is replaced
    /// only once the new one is complete.
    ///
    /// # Errors
    /// As [`Effect::to_ron`], or if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let mut effect = self.clone();
        paths::relate(&mut effect, path);
        text::write(path, &effect.to_ron()?).map_err(|fault| fault.in_file(path.display()))
    }
}

fn parse(bytes: &[u8]) -> Result<Effect, Fault> {
    let text = text::decode(bytes)?;
    let fields = FieldMap::scan(&text)?;
    let at_field = |field: String, problem| Fault { line: fields.line_of(&field), field, problem };
    let check_version = |version: u64| match version {
        0 => Err(at_field("version".into(), "is 0; write `version: 1`".into())),
        _ if version <= u64::from(VERSION) => Ok(()),
        _ => Err(at_field(
            "version".into(),
            format!(
                "is {version}, but this library reads up to version {VERSION}; update billboard"
            ),
        )),
    };
    // A newer file may hold fields unknown here, so its version is the first thing to report.
    fields.version().map_or(Ok(()), check_version)?;

    let document: Document = options().from_str(&text).map_err(|error| explain(error, &fields))?;
    check_version(document.version.into())?;
    let Document {
        space,
        prewarm,
        pooled,
        budget,
        parameters,
        emitters,
        ribbons,
        strips,
        version: _,
    } = document;
    let effect = Effect {
        space,
        prewarm,
        pooled,
        budget,
        emitters: emitters.into_owned(),
        ribbons: ribbons.into_owned(),
        strips: strips.into_owned(),
        parameters: parameters.into_owned(),
    };
    match effect.validate() {
        Ok(()) => Ok(effect),
        Err(Error::Invalid { field, problem }) => Err(at_field(field, problem)),
        Err(other) => Err(Fault::new(other.to_string())),
    }
}
