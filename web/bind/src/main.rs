//! Does what `wasm-bindgen --target web MODULE --out-dir FOLDER` does, so that nobody need install that.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, module, folder] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: bind MODULE FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.web(true)?.typescript(true).remove_name_section(true).omit_default_module_path(false);
    Ok(bindgen.input_path(module).generate(folder)?)
}
