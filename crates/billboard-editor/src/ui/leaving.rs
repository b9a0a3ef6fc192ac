//! What takes the place of the open document, once nothing would be lost.

use crate::document::Document;

pub enum Next {
    Gallery,
    Document(Box<Document>),
    Quit,
}

impl From<Document> for Next {
    fn from(document: Document) -> Self {
        Self::Document(Box::new(document))
    }
}
