// Markers and the parts of their labels. The CPU has placed each as a stamp on a plate.

fn is_stamp(item: Item) -> bool {
    return STAMPS_MARKERS && span_kind(item.span) == ITEM_STAMP;
}

fn stamp_of(item: Item) -> Stamp {
    return load_stamp(item.records + item.index * STAMP_TEXELS);
}

fn plate_of(item: Item) -> Plate {
    return load_plate(item.params + stamp_of(item).plate);
}

fn stamped_sprite(item: Item) -> Sprite {
    let stamp = stamp_of(item);
    let plate = plate_of(item);
    let look = plate.look;
    let id = (look - BILLBOARD_RECORD_TEXELS) << 1u;
    let frame = look_first_frame(look) + flipbook_frame(look, seconds_played(look), 0.0, id);
    let offset = plate.right * stamp.center.x + plate.up * stamp.center.y;
    return Sprite(
        plate.center + offset * plate.unit,
        BillboardBasis(plate.right, plate.up, plate.normal),
        stamp.size * plate.unit,
        Paint(plate.color, look, frame, 0.0, id, 1.0, AGELESS),
    );
}

fn add_stamp(quad: ptr<function, Quad>, item: Item) {
    let stamp = stamp_of(item);
    let plate = plate_of(item);
    (*quad).foot = QuadFoot(plate.anchor, plate.slack);
    if !STAMPS_TEXT {
        return;
    }
    // A glyph is always read at its finest level.
    var pixels = vec2(ENDLESS);
    switch stamp.kind {
        case STAMP_BILLBOARD: {
            return;
        }
        case STAMP_ICON: {
            pixels = stamp.size * plate.unit / max(pixel_at(plate.center), 1e-12);
        }
        case STAMP_GLYPH, STAMP_BACKGROUND: {
            (*quad).field = QuadField(stamp.size, stamp.range, plate.edge);
        }
        default: {}
    }
    let cell = find_cell(stamp.image, 0u, pixels, 0u);
    (*quad).base.cell_corner = cell.corner;
    (*quad).base.cell_size = cell.size;
    (*quad).base.cell_place = cell.place;
}
