//! An effect as records in a scene's table. All its playbacks share them.

use std::sync::Arc;

use billboard_core::internal::record::Record;
use billboard_core::internal::{
    CompiledEffect, CompiledEmitter, CompiledLook, CullMargin, EmitterParams, Extras, Features,
    LookFeatures, LookUsage, check,
};
use billboard_core::{Effect, Emitter, Result, Texture};

use super::heap::Lease;
use super::images::sheet::SheetKey;
use super::look::{LookAssets, sheet_keys};
use super::mesh::StoredMesh;
use super::records::{EMITTER_CURVES, EMITTER_RESOURCES, EmitterResources};
use super::ribbon::{BandLook, RibbonAssets};
use super::store::Assets;
use super::style::{SPLAT_LOOK, Style, corner_shift};
use super::table::Table;
use super::variant::{Uses, Variant};
use crate::device::layout::floats;

billboard_core::tags! {
    /// What an item of a draw is.
    pub enum ItemKind: ITEM {
        Particle,
        Mesh,
        /// A piece of a particle's trail.
        Trail,
        /// The piece from a particle to the one born before it.
        Chain,
        /// A piece of a ribbon.
        Ribbon,
        Billboard,
        /// A marker, or a part of its label.
        Stamp,
    }
}

#[derive(Debug)]
pub struct EffectAssets {
    pub compiled: Arc<CompiledEffect>,
    pub emitters: Vec<EmitterAssets>,
    pub ribbons: Vec<RibbonAssets>,
    pub strips: Vec<BandLook>,
    /// Its textures that are files.
    pub files: Vec<Texture>,
    /// The emitters' records and all that the simulator reads through them.
    pub records: Arc<Vec<Lease>>,
}

/// The particles of an emitter, or their trails, as a view draws them.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub kind: ItemKind,
    pub style: Style,
    pub variant: Variant,
    pub margin: CullMargin,
    pub can_splat: bool,
    pub items_per_particle: u32,
}

#[derive(Debug)]
pub struct EmitterAssets {
    pub address: u32,
    _looks: Vec<LookAssets>,
    pub body: Part,
    /// Those that are drawn.
    pub parts: Vec<Part>,
    /// Texels per particle in the GPU's pool.
    pub stride: u32,
    /// Texels per particle uploaded from the CPU.
    pub upload_stride: u32,
    pub has_extras: bool,
    pub is_local: bool,
}

impl EffectAssets {
    pub fn new(assets: &mut Assets, compiled: Arc<CompiledEffect>) -> Result<Self> {
        let mut leases = Vec::new();
        let mut emitters = Vec::new();
        for (index, source) in compiled.source.emitters.iter().enumerate() {
            let emitter =
                EmitterAssets::new(assets, &mut leases, source, &compiled.emitters[index]);
            emitters.push(check::within(format_args!("emitters[{index}]"), emitter)?);
        }
        let mut ribbons = Vec::new();
        for (index, source) in compiled.source.ribbons.iter().enumerate() {
            let ribbon = RibbonAssets::new(assets, source);
            ribbons.push(check::within(format_args!("ribbons[{index}]"), ribbon)?);
        }
        let mut strips = Vec::new();
        for (index, source) in compiled.source.strips.iter().enumerate() {
            strips.push(check::within(
                format_args!("strips[{index}]"),
                BandLook::new(assets, &source.look),
            )?);
        }
        Ok(Self {
            strips,
            files: files_of(&compiled.source),
            compiled,
            emitters,
            ribbons,
            records: Arc::new(leases),
        })
    }

    /// What each of its drawn parts, ribbons and strips asks of a draw.
    pub fn demands(&self) -> impl Iterator<Item = (Style, Variant)> {
        let parts = self.emitters.iter().flat_map(|emitter| &emitter.parts);
        let bands = self.ribbons.iter().map(|ribbon| &ribbon.look).chain(&self.strips);
        parts
            .map(|part| (part.style, part.variant))
            .chain(bands.map(|look| (look.style, look.variant)))
    }
}

/// The sheets that an effect shows.
pub fn sheets_of(effect: &Effect) -> impl Iterator<Item = SheetKey> {
    let trails = effect.emitters.iter().filter_map(|emitter| Some(&emitter.trail.as_ref()?.look));
    let looks = effect.emitters.iter().map(|emitter| &emitter.look).chain(trails);
    let looks = looks.chain(effect.ribbons.iter().map(|ribbon| &ribbon.look));
    let looks = looks.chain(effect.strips.iter().map(|strip| &strip.look));
    // What has a look makes no difference to its sheets.
    looks.flat_map(|look| sheet_keys(look, &CompiledLook::new(look, LookUsage::Particle)))
}

pub fn files_of(effect: &Effect) -> Vec<Texture> {
    let textures = sheets_of(effect).map(|sheet| sheet.texture);
    textures.filter(|texture| matches!(texture, Texture::File(_))).collect()
}

impl Part {
    fn body(emitter: &CompiledEmitter, mesh: Option<&StoredMesh>, of_look: Variant) -> Self {
        let variant = of_look.with(Uses::PARTICLES | Uses::of_emitter(emitter));
        let look = &emitter.look;
        let mut style = Style::of(look);
        if let Some(mesh) = mesh {
            style.is_mesh = true;
            style.corner_shift = corner_shift(mesh.vertex_count);
            style.indices = mesh.indices;
            style.trims = false;
            let margin = look.mesh_margin(emitter.largest_size, mesh.radius);
            return Self {
                kind: ItemKind::Mesh,
                variant: variant.with(Uses::MESHES | Uses::MAPPING).without(Uses::POLYGONS),
                style,
                margin,
                can_splat: false,
                items_per_particle: 1,
            };
        }
        Self {
            kind: ItemKind::Particle,
            variant,
            style,
            margin: look.margin(emitter.largest_size),
            can_splat: look.has(LookFeatures::ADDITIVE)
                && SPLAT_LOOK.contains(look.params.features),
            items_per_particle: 1,
        }
    }

    fn trail(emitter: &CompiledEmitter, of_look: Variant) -> Option<Self> {
        let EmitterParams { trail_points, trail_faces, .. } = emitter.params;
        let is_chain = emitter.has(Features::CHAIN);
        let own = Uses::when([(is_chain, Uses::CHAINS), (trail_faces > 1, Uses::SECTIONS)]);
        Some(Self {
            kind: if is_chain { ItemKind::Chain } else { ItemKind::Trail },
            variant: of_look.with(Uses::VARIED | own | Uses::of_emitter(emitter)),
            style: Style::of(emitter.trail_look.as_ref()?),
            margin: CullMargin { world: emitter.widest_trail, ..CullMargin::default() },
            can_splat: false,
            items_per_particle: trail_points.max(1) * trail_faces,
        })
    }
}

impl EmitterAssets {
    fn new(
        assets: &mut Assets,
        leases: &mut Vec<Lease>,
        source: &Emitter,
        emitter: &CompiledEmitter,
    ) -> Result<Self> {
        let is_model = source.mesh.as_ref().is_some_and(|mesh| mesh.model.is_some());
        let store =
            |mesh| StoredMesh::new(&mut assets.table, leases, mesh, is_model, &emitter.look);
        let mesh = emitter.mesh.as_ref().map(store).transpose()?;
        let resources = EmitterResources {
            triangles: assets.table.store_list(leases, &emitter.shape.triangles)?,
            triangle_count: emitter.shape.triangles.len() as u32,
            vertices: mesh.as_ref().map_or(0, |mesh| mesh.vertices),
            vertex_count: mesh.as_ref().map_or(0, |mesh| mesh.vertex_count),
            behaviour: assets.behaviours.find(&emitter.behaviour).unwrap_or(0),
        };
        let mut texels = Vec::new();
        emitter.params.append_to(&mut texels);
        emitter.shape.params.append_to(&mut texels);
        emitter.details.append_to(&mut texels);
        resources.append_to(&mut texels);

        let mut looks = vec![LookAssets::new(assets, &source.look, &emitter.look)?];
        looks[0].append_to(&emitter.look, &mut texels);
        if let Some((trail, compiled)) = source.trail.as_ref().zip(emitter.trail_look.as_ref()) {
            looks.push(check::within("trail", LookAssets::new(assets, &trail.look, compiled))?);
            looks[1].append_to(compiled, &mut texels);
        }
        texels.resize(EMITTER_CURVES as usize, [0; 4]);
        texels.extend(emitter.curves.samples.iter().copied().map(floats));
        let lease = assets.table.store(&texels)?;
        let address = lease.start;
        leases.push(lease);

        let body = Part::body(emitter, mesh.as_ref(), looks[0].variant);
        let trail = looks.get(1).and_then(|look| Part::trail(emitter, look.variant));
        let has_extras = emitter.storage.extras != Extras::default();
        let stride = emitter.storage.texels();
        let needs_only_place = !body.variant.uses.contains(Uses::VARIED) && trail.is_none();
        Ok(Self {
            address,
            _looks: looks,
            body,
            // At one depth the particle is drawn over its trail.
            parts: trail.into_iter().chain(emitter.visible.then_some(body)).collect(),
            stride,
            upload_stride: if needs_only_place { 1 } else { stride },
            has_extras,
            is_local: emitter.storage.is_local,
        })
    }

    /// For a behaviour whose WGSL was defined after the effect was stored.
    pub fn set_behaviour(&self, table: &mut Table, behaviour: u32) {
        let address = self.address + EMITTER_RESOURCES;
        let old = EmitterResources::decode(table.from(address));
        table.write(address, &EmitterResources { behaviour, ..old }.encode());
    }
}
