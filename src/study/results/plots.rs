//! The performance profile and the cactus plot, as SVG.
//!
//! Dolan and Moré, *Benchmarking optimization software with performance profiles* (2002): on each
//! instance a setting's time is divided by the least of any setting, and its curve gives the share of
//! the instances on which that ratio is at most the value on the axis.

use std::collections::HashMap;
use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{Clock, StudyResults, Trial};
use crate::instance::twins::grouped_by;
use crate::report::escape;
use crate::text::{counted, grouped};

/// Shorter times count as this, since starting a process takes as long.
const SHORTEST_TIME: f64 = 1e-3;
/// Okabe and Ito's colours, which the colour-blind tell apart.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES: [&str; 4] = ["none", "8 3", "2 3", "10 3 2 3"];

/// In pixels: the picture's width, and the edges of the area within the axes.
const WIDTH: f64 = 720.0;
const LEFT: f64 = 64.0;
const RIGHT: f64 = 696.0;
const TOP: f64 = 14.0;
const BOTTOM: f64 = 334.0;
const LEGEND_TOP: f64 = 398.0;
const LEGEND_LINE: f64 = 20.0;
/// The room for a legend's sample of a line, and about that for a character.
const SAMPLE: f64 = 44.0;
const CHARACTER: f64 = 7.2;

/// Each setting's time on each of the same instances; infinite where it does not solve one.
pub(super) struct SolvingTimes {
    settings: Vec<(String, Vec<f64>)>,
    /// For each setting, the positions of its model and of its solver.
    positions: Vec<(usize, usize)>,
    instances: usize,
    /// The others, which some setting was not given. `None` if that is all, and all are taken.
    left_out: Option<usize>,
    clock: Clock,
}

impl StudyResults {
    pub(super) fn solving_times(&self) -> SolvingTimes {
        let median = |trials: Vec<&Trial>| {
            let time = |it: &&Trial| {
                it.solving_time(self.clock).map_or(f64::INFINITY, |it| it.max(SHORTEST_TIME))
            };
            let mut times: Vec<f64> = trials.iter().map(time).collect();
            times.sort_by(f64::total_cmp);
            f64::midpoint(times[(times.len() - 1) / 2], times[times.len() / 2])
        };
        let instance = |trial: &Trial| self.results[trial.result].instance();
        let (mut models, mut solvers) = (HashMap::new(), HashMap::new());
        let (mut settings, mut positions) = (Vec::new(), Vec::new());
        for ((model, solver), trials) in grouped_by(self.counted_trials(), |it| self.setting_of(it))
        {
            let runs = grouped_by(trials, instance).into_iter();
            let times: HashMap<String, f64> = runs.map(|(it, runs)| (it, median(runs))).collect();
            settings.push((format!("{model}, {solver}"), times));
            positions.push(
                [(&mut models, model), (&mut solvers, solver)]
                    .map(|(known, name)| {
                        let next = known.len();
                        *known.entry(name).or_insert(next)
                    })
                    .into(),
            );
        }
        let all = grouped_by(self.counted_trials(), instance).into_iter().map(|group| group.0);
        let (shared, partial): (Vec<String>, Vec<String>) =
            all.partition(|instance| settings.iter().all(|it| it.1.contains_key(instance)));
        let taken = if shared.is_empty() { &partial } else { &shared };
        let times = |(name, times): (String, HashMap<String, f64>)| {
            (name, taken.iter().map(|it| times.get(it).copied().unwrap_or(f64::INFINITY)).collect())
        };
        SolvingTimes {
            settings: settings.into_iter().map(times).collect(),
            positions,
            instances: taken.len(),
            left_out: (!shared.is_empty()).then_some(partial.len()),
            clock: self.clock,
        }
    }
}

/// One axis of a plot.
struct PlotAxis {
    title: String,
    /// Ascending, each with its label. The first and the last are its ends.
    ticks: Vec<(f64, String)>,
    is_logarithmic: bool,
}

impl PlotAxis {
    /// From the power of `base` below `least` to that above `most`, in at most ten steps.
    fn powers(title: &str, base: f64, least: f64, most: f64) -> Self {
        let first = least.log(base).floor() as i32;
        let steps = (most.log(base).ceil() as i32 - first).max(1).cast_unsigned();
        let stride = steps.div_ceil(10);
        let tick = |step: u32| {
            let power = first + (step * stride).cast_signed();
            (
                base.powi(power),
                format!("{:.*}", power.min(0).unsigned_abs() as usize, base.powi(power)),
            )
        };
        Self {
            title: title.into(),
            ticks: (0..=steps.div_ceil(stride)).map(tick).collect(),
            is_logarithmic: true,
        }
    }

    /// From 0 to `most` or beyond, in round steps.
    fn counts(title: &str, most: usize, unit: &str) -> Self {
        let mut strides = (0..).flat_map(|power| [1, 2, 5].map(|it| it * 10usize.pow(power)));
        let stride = strides.find(|stride| most <= 8 * stride).unwrap_or(1);
        let ticks = (0..=most.div_ceil(stride).max(1)).map(|step| step * stride);
        let ticks = ticks.map(|it| (it as f64, grouped(it) + unit)).collect();
        Self { title: title.into(), ticks, is_logarithmic: false }
    }

    fn end(&self) -> f64 {
        self.ticks[self.ticks.len() - 1].0
    }

    /// Where `value` is between the pixels `from` and `to`.
    fn place(&self, value: f64, from: f64, to: f64) -> f64 {
        let scaled = |value: f64| if self.is_logarithmic { value.ln() } else { value };
        let start = scaled(self.ticks[0].0);
        from + (to - from) * (scaled(value) - start) / (scaled(self.end()) - start)
    }
}

impl SolvingTimes {
    /// Which instances and times the plots are of.
    pub fn method(&self) -> String {
        let instances = counted(self.instances, "instance");
        let which = match self.left_out {
            Some(0) => format!("There are {instances}."),
            None => format!(
                "No instance has every setting, so all {instances} are taken, and a setting solves none that it lacks."
            ),
            Some(count) => format!(
                "There are {instances} that every setting has; {} more are left out.",
                grouped(count)
            ),
        };
        format!(
            "{which} A setting's time is its median over the seeds, in which an unsolved run is endless."
        )
    }

    pub fn profile(&self) -> String {
        let least =
            |at: usize| self.settings.iter().map(|it| it.1[at]).fold(f64::INFINITY, f64::min);
        let least: Vec<f64> = (0..self.instances).map(least).collect();
        let ratios = self.sorted(|at, time| time / least[at]);
        let most = ratios.iter().flatten().copied().fold(1.0, f64::max);
        // The last step of a curve must not fall on the frame.
        let x = PlotAxis::powers("Time over that of the quickest setting", 2.0, 1.0, most * 1.02);
        let y = PlotAxis::counts(
            &format!("Solved, of {}", counted(self.instances, "instance")),
            100,
            "%",
        );
        let share = |count: usize| 100.0 * count as f64 / self.instances as f64;
        let curve = |ratios: &Vec<f64>| {
            let wins = ratios.partition_point(|&ratio| ratio <= 1.0);
            let steps = (wins..)
                .zip(&ratios[wins..])
                .flat_map(|(at, &it)| [(it, share(at)), (it, share(at + 1))]);
            [(1.0, share(wins))]
                .into_iter()
                .chain(steps)
                .chain([(x.end(), share(ratios.len()))])
                .collect()
        };
        self.plot("Performance profile", &x, &y, ratios.iter().map(curve))
    }

    pub fn cactus(&self) -> String {
        let times = self.sorted(|_, time| time);
        let all = || times.iter().flatten().copied();
        let (least, most) =
            (all().reduce(f64::min).unwrap_or(1.0), all().reduce(f64::max).unwrap_or(1.0));
        let x = PlotAxis::counts("Instances solved", self.instances, "");
        let y = PlotAxis::powers(
            if self.clock == Clock::Cpu { "CPU seconds" } else { "Seconds" },
            10.0,
            least,
            most,
        );
        let curve = |times: &Vec<f64>| (1u32..).map(f64::from).zip(times.iter().copied()).collect();
        self.plot("Cactus plot", &x, &y, times.iter().map(curve))
    }

    /// For each setting, the `value` of each instance that it solves, by position and time, ascending.
    fn sorted(&self, value: impl Fn(usize, f64) -> f64) -> Vec<Vec<f64>> {
        let values = |(_, times): &(String, Vec<f64>)| {
            let solved = times.iter().enumerate().filter(|(_, time)| time.is_finite());
            let mut values: Vec<f64> = solved.map(|(at, &time)| value(at, time)).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        self.settings.iter().map(values).collect()
    }

    /// The colour and the dashes of a setting. Where there are enough of them, the colour tells the
    /// model and the dashes tell the solver.
    fn pen(&self, setting: usize) -> (&'static str, &'static str) {
        let fits =
            |&(model, solver): &(usize, usize)| model < COLOURS.len() && solver < DASHES.len();
        let is_grid = self.positions.iter().all(fits) && self.positions.iter().any(|it| it.0 > 0);
        let (colour, dashes) = if is_grid { self.positions[setting] } else { (setting, setting) };
        (COLOURS[colour % COLOURS.len()], DASHES[dashes % DASHES.len()])
    }

    /// A picture with one of `curves` for each setting.
    fn plot(
        &self,
        title: &str,
        x: &PlotAxis,
        y: &PlotAxis,
        curves: impl Iterator<Item = Vec<(f64, f64)>>,
    ) -> String {
        let longest = self.settings.iter().map(|it| it.0.width()).max().unwrap_or(0);
        let column = SAMPLE + CHARACTER * (longest + 3) as f64;
        let columns = (((RIGHT - LEFT) / column) as usize).max(1);
        let width = WIDTH.max(LEFT + column).round();
        let height = LEGEND_TOP + LEGEND_LINE * self.settings.len().div_ceil(columns) as f64;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"sans-serif\" font-size=\"13\">\n\
             <title>{title}</title>\n<desc>{}</desc>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}",
            escape(&self.method()),
            frame(x, y)
        );
        for (at, ((name, _), points)) in self.settings.iter().zip(curves).enumerate() {
            let (colour, dashes) = self.pen(at);
            let pen = format!(
                r#"fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}""#
            );
            let place = |&(across, up): &(f64, f64)| {
                (x.place(across, LEFT, RIGHT), y.place(up, BOTTOM, TOP))
            };
            let mut pixels: Vec<String> =
                points.iter().map(place).map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
            pixels.dedup();
            let name = escape(name);
            _ = writeln!(
                svg,
                r#"<polyline points="{}" {pen}><title>{name}</title></polyline>"#,
                pixels.join(" ")
            );
            // A curve of one point would not show.
            if let Some((x, y)) = points.last().map(place) {
                _ = writeln!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5" fill="{colour}"/>"#);
            }
            let (left, top) = (
                LEFT + column * (at % columns) as f64,
                LEGEND_TOP + LEGEND_LINE * (at / columns) as f64,
            );
            _ = writeln!(svg, r#"<path d="M{left:.1} {top}h{}" {pen}/>"#, SAMPLE - 8.0);
            _ = writeln!(svg, r#"<text x="{:.1}" y="{}">{name}</text>"#, left + SAMPLE, top + 4.0);
        }
        svg + "</svg>\n"
    }
}

/// The grid, the axes and their words.
fn frame(x: &PlotAxis, y: &PlotAxis) -> String {
    let mut svg = String::new();
    for (value, label) in &x.ticks {
        let at = x.place(*value, LEFT, RIGHT);
        _ = writeln!(svg, r##"<path d="M{at:.1} {TOP}V{BOTTOM}" stroke="#e2e2e2"/>"##);
        _ = writeln!(
            svg,
            r#"<text x="{at:.1}" y="{}" text-anchor="middle">{label}</text>"#,
            BOTTOM + 18.0
        );
    }
    for (value, label) in &y.ticks {
        let at = y.place(*value, BOTTOM, TOP);
        _ = writeln!(svg, r##"<path d="M{LEFT} {at:.1}H{RIGHT}" stroke="#e2e2e2"/>"##);
        _ = writeln!(
            svg,
            r#"<text x="{}" y="{:.1}" text-anchor="end">{label}</text>"#,
            LEFT - 7.0,
            at + 4.0
        );
    }
    let (across, up) = (f64::midpoint(LEFT, RIGHT), f64::midpoint(TOP, BOTTOM));
    _ = writeln!(svg, r##"<path d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}" fill="none" stroke="#555"/>"##);
    _ = writeln!(
        svg,
        r#"<text x="{across}" y="{}" text-anchor="middle">{}</text>"#,
        BOTTOM + 38.0,
        x.title
    );
    _ = writeln!(
        svg,
        r#"<text transform="translate(15 {up}) rotate(-90)" text-anchor="middle">{}</text>"#,
        y.title
    );
    svg
}
