//! Places an acyclic graph from left to right, in the steps of Sugiyama, Tagawa and Toda (1981).
//!
//! Nodes get every other column, and an arc gets a waypoint in each column that it crosses. So
//! parallel arcs stay apart, every arc has a place for its label, and none runs through a node. The
//! columns are then ordered to avoid crossings, and spaced to keep arcs straight.

/// Passes over the columns while ordering, and again while spacing.
const SWEEPS: usize = 40;

/// The heights that points need.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    pub node: f64,
    pub label: f64,
    pub waypoint: f64,
}

/// Points are the nodes, with their own numbers, and then the waypoints.
pub(super) struct GraphLayout {
    pub points: Vec<DrawnPoint>,
    /// Per arc, its points from tail to head.
    pub routes: Vec<Vec<usize>>,
    /// The points of each column, from the top.
    columns: Vec<Vec<usize>>,
}

#[derive(Default)]
pub(super) struct DrawnPoint {
    pub column: usize,
    /// Of its centre, from the top of the layout.
    pub y: f64,
    height: f64,
    /// The neighbours in the column to the left, and in that to the right.
    neighbours: [Vec<usize>; 2],
}

/// Where on `route` the label goes: half way, in a column without nodes.
pub(super) fn label_place(route: &[usize]) -> usize {
    (route.len() / 2 - 1) | 1
}

impl GraphLayout {
    /// Each of `arcs` goes from a lower node to a higher one, and has a label if its flag is set.
    pub fn new(nodes: usize, arcs: &[(usize, usize, bool)], spacing: Spacing) -> Self {
        let node =
            |layer| DrawnPoint { column: 2 * layer, height: spacing.node, ..DrawnPoint::default() };
        let points = layers(nodes, arcs).into_iter().map(node).collect();
        let mut layout = Self { points, routes: Vec::new(), columns: Vec::new() };
        for &(tail, head, labelled) in arcs {
            let route = layout.route(tail, head, spacing.waypoint);
            if labelled {
                layout.points[route[label_place(&route)]].height = spacing.label;
            }
            layout.routes.push(route);
        }
        for (index, point) in layout.points.iter().enumerate() {
            layout.columns.resize(layout.columns.len().max(point.column + 1), Vec::new());
            layout.columns[point.column].push(index);
        }
        layout.order();
        layout.space(nodes);
        layout
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    pub fn height(&self) -> f64 {
        self.points.iter().map(|point| point.y + point.height / 2.0).fold(0.0, f64::max)
    }

    fn route(&mut self, tail: usize, head: usize, height: f64) -> Vec<usize> {
        let mut route = vec![tail];
        for column in self.points[tail].column + 1..self.points[head].column {
            route.push(self.points.len());
            self.points.push(DrawnPoint { column, height, ..DrawnPoint::default() });
        }
        route.push(head);
        for step in route.windows(2) {
            self.points[step[0]].neighbours[1].push(step[1]);
            self.points[step[1]].neighbours[0].push(step[0]);
        }
        route
    }

    /// Sorts each column by the mean place of its neighbours on one side, sweeping left and right,
    /// and keeps the order with the fewest crossings. Here `y` is a place in the column.
    fn order(&mut self) {
        (0..self.columns.len()).for_each(|column| self.number(column));
        let mut best = (self.crossings(), self.columns.clone());
        for sweep in 0..SWEEPS {
            for column in self.sweep(sweep) {
                let points = &self.points;
                let barycentre = |&point: &usize| match &points[point].neighbours[sweep % 2][..] {
                    [] => points[point].y,
                    side => side.iter().map(|&n| points[n].y).sum::<f64>() / side.len() as f64,
                };
                self.columns[column].sort_by(|a, b| barycentre(a).total_cmp(&barycentre(b)));
                self.number(column);
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.columns.clone());
            }
        }
        self.columns = best.1;
        (0..self.columns.len()).for_each(|column| self.number(column));
    }

    /// The columns from the left in even sweeps, and from the right in odd ones.
    fn sweep(&self, sweep: usize) -> impl Iterator<Item = usize> + use<> {
        let count = self.columns.len();
        (0..count).map(move |at| if sweep.is_multiple_of(2) { at } else { count - 1 - at })
    }

    fn number(&mut self, column: usize) {
        for (place, &point) in self.columns[column].iter().enumerate() {
            self.points[point].y = place as f64;
        }
    }

    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for column in &self.columns {
            // Where the arcs from higher points end, ascending.
            let mut ends: Vec<f64> = Vec::new();
            for &point in column {
                let heads = || self.points[point].neighbours[1].iter().map(|&n| self.points[n].y);
                let place = |ends: &[f64], head: f64| ends.partition_point(|&end| end <= head);
                crossings += heads().map(|head| ends.len() - place(&ends, head)).sum::<usize>();
                heads().for_each(|head| ends.insert(place(&ends, head), head));
            }
        }
        crossings
    }

    /// Moves each point towards its neighbours as far as the others in its column allow.
    fn space(&mut self, nodes: usize) {
        self.points.iter_mut().for_each(|point| point.y = 0.0);
        for sweep in 0..10 * SWEEPS {
            for column in self.sweep(sweep) {
                self.space_column(column, nodes);
            }
        }
        let tops = self.points.iter().map(|point| point.y - point.height / 2.0);
        let top = tops.fold(f64::INFINITY, f64::min);
        self.points.iter_mut().for_each(|point| point.y -= top);
    }

    /// The least-squares positions in one column, by moving points that would overlap as one.
    fn space_column(&mut self, column: usize, nodes: usize) {
        /// Adjacent points that move as one, and the top of the column that would suit them best.
        struct Cluster {
            points: usize,
            weight: f64,
            top: f64,
        }
        let (mut clusters, mut above) = (Vec::<Cluster>::new(), 0.0);
        for &index in &self.columns[column] {
            let point = &self.points[index];
            // A lone node is held where it is, and an arc is stiffer between its waypoints.
            let (mut weight, mut sum) = (1e-6, 1e-6 * point.y);
            for &neighbour in point.neighbours.iter().flatten() {
                let stiffness = if index.min(neighbour) >= nodes { 3.0 } else { 1.0 };
                (weight, sum) = (weight + stiffness, sum + stiffness * self.points[neighbour].y);
            }
            let mut cluster =
                Cluster { points: 1, weight, top: sum / weight - above - point.height / 2.0 };
            while let Some(higher) = clusters.pop_if(|higher| higher.top > cluster.top) {
                let weight = higher.weight + cluster.weight;
                let top = (higher.top * higher.weight + cluster.top * cluster.weight) / weight;
                cluster = Cluster { points: higher.points + cluster.points, weight, top };
            }
            clusters.push(cluster);
            above += point.height;
        }
        let tops =
            clusters.iter().flat_map(|cluster| std::iter::repeat_n(cluster.top, cluster.points));
        above = 0.0;
        for (&index, top) in self.columns[column].iter().zip(tops) {
            let point = &mut self.points[index];
            point.y = top + above + point.height / 2.0;
            above += point.height;
        }
    }
}

/// Each node's layer: as far left as its arcs allow, or as far right if that shortens them.
fn layers(nodes: usize, arcs: &[(usize, usize, bool)]) -> Vec<usize> {
    let (mut heads, mut entering) = (vec![Vec::new(); nodes], vec![0; nodes]);
    for &(tail, head, _) in arcs {
        heads[tail].push(head);
        entering[head] += 1;
    }
    let mut layers = vec![0; nodes];
    for (node, heads) in heads.iter().enumerate() {
        for &head in heads {
            layers[head] = layers[head].max(layers[node] + 1);
        }
    }
    for node in (1..nodes).rev().filter(|&node| heads[node].len() > entering[node]) {
        layers[node] =
            heads[node].iter().map(|&head| layers[head] - 1).fold(usize::MAX, usize::min);
    }
    layers
}

#[cfg(test)]
mod tests {
    use super::*;

    const SPACING: Spacing = Spacing { node: 30.0, label: 20.0, waypoint: 10.0 };

    #[test]
    fn arcs_run_rightwards_and_nothing_overlaps() {
        let mut rng = fastrand::Rng::with_seed(4);
        for _ in 0..30 {
            let nodes = rng.usize(2..12);
            let arc = |_| {
                let tail = rng.usize(0..nodes - 1);
                (tail, rng.usize(tail + 1..nodes), rng.bool())
            };
            let arcs: Vec<_> = (0..20).map(arc).collect();
            let GraphLayout { points, routes, .. } = GraphLayout::new(nodes, &arcs, SPACING);
            for route in &routes {
                assert!(route.windows(2).all(|s| points[s[0]].column + 1 == points[s[1]].column));
                assert_eq!(points[route[label_place(route)]].column % 2, 1);
            }
            for (at, a) in points.iter().enumerate() {
                for b in points[..at].iter().filter(|b| b.column == a.column) {
                    assert!((a.y - b.y).abs() + 1e-6 >= a.height.midpoint(b.height));
                }
            }
        }
    }

    #[test]
    fn undoes_a_crossing() {
        let arcs = [(0, 1), (0, 2), (1, 4), (2, 3), (3, 5), (4, 5)].map(|(a, b)| (a, b, true));
        assert_eq!(GraphLayout::new(6, &arcs, SPACING).crossings(), 0);
    }
}
