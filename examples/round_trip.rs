//! An instance in code, its model out, and a solver's solution back in.

use arcpack::{Bin, Control, Instance, Item, Model, ModelFormat, ModelOptions, ReportFormat};

fn main() -> arcpack::Result<()> {
    let bars = vec![Bin::new([100]).named("bar")];
    let parts = vec![Item::new([60], 2).named("rail"), Item::new([40], 2).named("post")];
    let instance = Instance::new(bars, parts);

    let control = Control::default();
    let model = Model::compile(&instance, &ModelOptions::default(), &control)?;
    model.write(ModelFormat::Lp, std::io::stdout(), &control)?;

    // What CBC writes for that model. `decode_file` and `decode_values` take other forms.
    let solution = "\
Optimal - objective value 2.00000000
      0 X1    2    1
      1 X2    2    0
      2 X0    2    0
      5 X5    2    0
";
    let packing = model.decode(solution)?;
    assert_eq!(packing.objective, 2.into());
    print!("{}", packing.report(&instance, ReportFormat::Text));
    Ok(())
}
