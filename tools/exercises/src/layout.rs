//! Gives a picture its shape. Automata are laid out in layers by `dagre`; a tree needs only its leaves in a row.

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};
use serde_json::{Value, json};

use super::picture::{Node, Picture, Style};

/// Beyond these, nobody can read an automaton, and laying it out takes seconds.
pub const MOST_NODES: usize = 64;
const MOST_EDGES: usize = 200;

// In the page's pixels, at its usual size of text.
const CHARACTER: f64 = 7.85;
const LINE: f64 = 17.0;
const MARGIN: f64 = 26.0;
/// The room above a state for an edge back to itself.
const LOOP: f64 = 34.0;
const LEVEL: f64 = 48.0;

type Point = [f64; 2];

fn width(text: &str) -> f64 {
    CHARACTER * text.chars().count() as f64
}

fn size(node: &Node, style: Style) -> Point {
    let widest = node.lines.iter().map(|line| width(line)).fold(0.0, f64::max);
    match style {
        Style::States => [(widest + 14.0).max(32.0), 32.0],
        Style::Boxes => [widest + 18.0, LINE * node.lines.len() as f64 + 10.0],
        Style::Tree => [widest + 12.0, 22.0],
    }
}

/// The picture as the page draws it, unless it is too large. Each node has its centre and its size, and each edge the
/// points that it passes and the place of its label. An edge back to the same node has none: the page draws it above.
pub fn shaped(picture: &Picture) -> Option<Value> {
    let sizes: Vec<_> = picture.nodes.iter().map(|node| size(node, picture.style)).collect();
    let (centres, routes) = match picture.style {
        Style::Tree => (tree(picture, &sizes), Vec::new()),
        _ if picture.nodes.is_empty() || picture.edges.len() > MOST_EDGES => return None,
        _ => layers(picture, &sizes)?,
    };
    let nodes = picture.nodes.iter().zip(centres.iter().zip(&sizes)).map(|(node, (at, size))| {
        json!({ "lines": node.lines, "at": at, "size": size, "accepts": node.accepts, "marked": node.is_marked, "born": node.born })
    });
    let edges = picture.edges.iter().enumerate().map(|(at, edge)| {
        let (points, place) = routes.get(at).cloned().unwrap_or_default();
        json!({ "from": edge.from, "to": edge.to, "label": edge.label, "born": edge.born, "points": points, "at": place })
    });
    let style = ["states", "boxes", "tree"][picture.style as usize];
    Some(
        json!({ "style": style, "caption": picture.caption, "nodes": nodes.collect::<Value>(), "edges": edges.collect::<Value>() }),
    )
}

type Route = (Vec<Point>, Point);

fn layers(picture: &Picture, sizes: &[Point]) -> Option<(Vec<Point>, Vec<Route>)> {
    let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: false });
    for (id, &[wide, high]) in sizes.iter().enumerate() {
        let own = picture.edges.iter().find(|edge| edge.from == id && edge.to == id);
        let (width, height) = own.map_or((wide, high), |edge| (wide.max(width(&edge.label)), high + 2.0 * LOOP));
        graph.set_node(id.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    for (at, edge) in picture.edges.iter().enumerate().filter(|(_, edge)| edge.from != edge.to) {
        let label = EdgeLabel {
            width: width(&edge.label) + 6.0,
            height: LINE,
            labelpos: LabelPos::Center,
            ..EdgeLabel::default()
        };
        graph.set_edge(edge.from.to_string(), edge.to.to_string(), Some(label), Some(&at.to_string()));
    }
    let (ranksep, nodesep) = if picture.style == Style::States { (30.0, 22.0) } else { (44.0, 12.0) };
    let options = LayoutOptions {
        rankdir: RankDir::LR,
        ranksep,
        nodesep,
        edgesep: 8.0,
        marginx: MARGIN,
        ..LayoutOptions::default()
    };
    dagre::layout(&mut graph, Some(options));

    let centre = |id: usize| graph.node(&id.to_string()).and_then(|node| Some([node.x?, node.y?]));
    let route = |(at, edge): (usize, &super::picture::Edge)| {
        let label = graph.edge(&edge.from.to_string(), &edge.to.to_string(), Some(&at.to_string()))?;
        Some((label.points.iter().map(|point| [point.x, point.y]).collect(), [label.x?, label.y?]))
    };
    let routes = picture.edges.iter().enumerate().map(|edge| route(edge).unwrap_or_default());
    Some(((0..sizes.len()).map(centre).collect::<Option<_>>()?, routes.collect()))
}

/// Each subtree has a strip of its own, and each node is in the middle of its strip.
fn tree(picture: &Picture, sizes: &[Point]) -> Vec<Point> {
    let mut below = vec![0.0; sizes.len()];
    let mut strips = vec![0.0; sizes.len()];
    let strip = |node: usize, below: &[f64]| f64::max(sizes[node][0] + 10.0, below[node]);
    for edge in picture.edges.iter().rev() {
        strips[edge.to] = strip(edge.to, &below);
        below[edge.from] += strips[edge.to];
    }
    strips[0] = strip(0, &below);
    // Where the strip of each node's next child starts.
    let mut next = vec![(strips[0] - below[0]) / 2.0; sizes.len()];
    let mut centres = vec![[strips[0] / 2.0, 0.0]; sizes.len()];
    for edge in &picture.edges {
        let left = next[edge.from];
        next[edge.from] += strips[edge.to];
        next[edge.to] = left + (strips[edge.to] - below[edge.to]) / 2.0;
        centres[edge.to] = [left + strips[edge.to] / 2.0, centres[edge.from][1] + LEVEL];
    }
    centres
}
