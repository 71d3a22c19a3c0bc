//! Options that are each either given or left to a default.

/// Defines a struct of `Option`s, with a method to set each. A method takes a value, or an `Option` of one.
macro_rules! with_setters {
    ($(#[$doc:meta])* pub struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default)]
        #[must_use]
        pub struct $name {
            $(pub(crate) $field: Option<$kind>,)*
        }

        impl $name {
            /// All the defaults.
            pub fn new() -> Self {
                Self::default()
            }

            $(
                $(#[$field_doc])*
                pub fn $field(mut self, value: impl Into<Option<$kind>>) -> Self {
                    self.$field = value.into();
                    self
                }
            )*
        }
    };
}

pub(crate) use with_setters;
