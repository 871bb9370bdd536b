//! Cut lists as people save them: read as they were meant, or else not without a warning.

mod answers;
mod cases;
mod cells;
mod damaged;
mod doubtful;
mod files;
mod generated;
mod samples;

use arcpack::{Control, Input, Instance, Loaded, ReadOptions, Result};

/// Options by their names. Unless they say otherwise, a doubt is a warning.
fn options<'a>(
    settings: impl IntoIterator<Item = &'a (impl AsRef<str> + 'a, impl AsRef<str> + 'a)>,
) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.strict = false;
    settings
        .into_iter()
        .for_each(|(name, value)| options.set(name.as_ref(), value.as_ref()).unwrap());
    options
}

fn load(items: impl AsRef<[u8]>, bins: Option<&str>, options: &ReadOptions) -> Result<Loaded> {
    let bins = bins.map(|bins| Input::bytes("bins.csv", bins));
    Instance::load(Input::bytes("items.csv", items.as_ref()), bins, options, &Control::default())
}

/// `post 1980 x8 [oak]; rail 870 x7..9 $5; door 600,400 x2 grain <banding>`
fn items(instance: &Instance) -> String {
    let item = |item: &arcpack::Item| {
        let most = item.max_demand.map(|most| format!("..{most}")).unwrap_or_default();
        words([
            item.name.clone(),
            Some(vector(&item.options[0])),
            Some(format!("x{}{most}", item.demand)),
            item.value.map(|value| format!("${value}")),
            item.group.as_ref().map(|group| format!("[{group}]")),
            (!item.rotate).then(|| "grain".into()),
            item.banding.as_ref().map(|banding| format!("<{banding}>")),
        ])
    };
    instance.items.iter().map(item).collect::<Vec<_>>().join("; ")
}

/// `bar 6000 $38.9 x2 trim 15 [oak]`, without a cost of 1 or an unlimited quantity.
fn bins(instance: &Instance) -> String {
    let bin = |bin: &arcpack::Bin| {
        words([
            bin.name.clone(),
            Some(vector(&bin.capacity)),
            (bin.cost != 1.into()).then(|| format!("${}", bin.cost)),
            bin.quantity.map(|quantity| format!("x{quantity}")),
            bin.trim.map(|trim| format!("trim {trim}")),
            bin.group.as_ref().map(|group| format!("[{group}]")),
        ])
    };
    instance.bins.iter().map(bin).collect::<Vec<_>>().join("; ")
}

fn vector(numbers: &[arcpack::Decimal]) -> String {
    numbers.iter().map(|number| number.normalize().to_string()).collect::<Vec<_>>().join(",")
}

fn words(words: impl IntoIterator<Item = Option<String>>) -> String {
    words.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
