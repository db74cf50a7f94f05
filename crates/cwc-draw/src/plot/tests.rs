use std::rc::Rc;

use crate::*;

const PANE: Pane = Pane { size: Size::new(600.0, 280.0), text_scale: 1.0, still: false };

fn series(name: &str, kind: Kind, x: &[f64], y: &[f64]) -> Series {
    Series::new(name, 0, kind, Rc::new(x.to_vec()), Rc::new(y.to_vec()))
}

fn chart(x_range: (f64, f64), series: Vec<Series>) -> Chart {
    Chart { x_label: "time".into(), y_label: "count".into(), x_range, series, ..Chart::default() }
}

fn plot(chart: Chart) -> Plot {
    let mut plot = Plot::new(PANE);
    plot.set_chart(chart);
    plot
}

fn curves(plot: &Plot) -> Vec<Vec<Point>> {
    let shapes = plot.scene(Theme::Light).shapes.into_iter();
    let data = shapes.skip_while(|shape| !matches!(shape, Shape::Clip(_)));
    data.filter_map(|it| if let Shape::Line { points, .. } = it { Some(points) } else { None })
        .collect()
}

fn y_labels(plot: &Plot) -> Vec<String> {
    let scene = plot.scene(Theme::Light);
    scene.texts().filter(|text| text.align == Align::End).map(|text| text.text.clone()).collect()
}

fn assert_clean(scene: &Scene, case: &str) {
    let svg = scene.svg();
    assert!(!svg.contains("NaN") && !svg.contains("inf"), "{case}");
    let texts: Vec<_> = scene.texts().collect();
    for (at, text) in texts.iter().enumerate() {
        let bounds = text.bounds().grown(-0.01);
        let corners = [Point::new(bounds.x, bounds.y), Point::new(bounds.right(), bounds.bottom())];
        assert!(corners.iter().all(|&it| Rect::from(scene.size).contains(it)), "{case}: {text:?}");
        assert!(texts[..at].iter().all(|it| !it.bounds().overlaps(bounds)), "{case}: {text:?}");
    }
}

#[test]
fn counts_are_steps_over_whole_ticks() {
    let plot =
        plot(chart((0.0, 2.0), vec![series("a", Kind::Steps, &[0.0, 1.0, 2.0], &[0.0, 2.0, 1.0])]));
    assert!(curves(&plot)[0].windows(2).all(|it| it[0].x == it[1].x || it[0].y == it[1].y));
    assert_eq!(y_labels(&plot), ["0", "1", "2"]);
    let tip = plot.tip(Point::new(plot.pixel_of(1.9), 100.0)).unwrap();
    assert_eq!(tip.text(), "time = 1. a 2.");
}

#[test]
fn thinning_keeps_a_peak_and_a_dip_of_one_sample() {
    let x: Vec<_> = (0..200_000).map(f64::from).collect();
    let mut y: Vec<_> = (0..200_000).map(|at| f64::from(40 + at % 7)).collect();
    (y[77_777], y[77_778]) = (100.0, 0.0);
    let plot = plot(chart((0.0, 2e5), vec![series("a", Kind::Line, &x, &y)]));
    let (curve, area) = (&curves(&plot)[0], plot.area());
    assert!(curve.len() <= 4 * (area.width as usize + 1));
    assert!([area.y, area.bottom()].iter().all(|&y| curve.iter().any(|it| it.y == y)));
}

#[test]
fn a_value_that_is_not_finite_is_a_gap() {
    let (x, y) = ([0.0, 1.0, 2.0, 3.0, 4.0, 5.0], [1.0, 2.0, f64::NAN, f64::INFINITY, 3.0, 4.0]);
    let plot = plot(chart((0.0, 5.0), vec![series("a", Kind::Line, &x, &y)]));
    assert_eq!(curves(&plot).iter().map(Vec::len).collect::<Vec<_>>(), [2, 2]);
    assert_eq!(y_labels(&plot).last().unwrap(), "4");
}

#[test]
fn the_axes_hold_still_while_the_data_wavers() {
    let of = |top| chart((0.0, 9.0), vec![series("a", Kind::Line, &[0.0, 1.0], &[0.0, top])]);
    let mut plot = plot(of(101.0));
    let before = (y_labels(&plot), plot.area());
    for top in [99.0, 103.0, 80.0] {
        plot.set_chart(of(top));
        assert_eq!((y_labels(&plot), plot.area()), before);
    }
    plot.set_chart(of(3.0));
    assert_eq!(y_labels(&plot).last().unwrap(), "3");
}

#[test]
fn series_of_one_name_hide_together_and_the_axis_follows() {
    let (x, high) = ([0.0, 1.0], Rc::new(vec![900.0, 1000.0]));
    let mut plot = plot(chart(
        (0.0, 1.0),
        vec![
            series("big", Kind::Band { high }, &x, &[500.0, 600.0]),
            series("big", Kind::Line, &x, &[700.0, 800.0]),
            series("<small>", Kind::Steps, &x, &[1.0, 5.0]),
        ],
    ));
    let tip = plot.tip(Point::new(plot.pixel_of(1.0), 100.0)).unwrap();
    assert_eq!(tip.text(), "time = 1. big 800 (600 to 1,000), <small> 5.");
    plot.set_log(true);
    assert_eq!(y_labels(&plot), ["1", "10", "100", "1,000"]);
    plot.set_log(false);
    plot.toggle("big");
    assert_eq!(plot.legend().iter().map(|it| it.shown).collect::<Vec<_>>(), [false, true]);
    assert_eq!(y_labels(&plot).last().unwrap(), "5");
    let svg = plot.figure(Theme::Dark).svg();
    assert!(roxmltree::Document::parse(&svg).is_ok());
    assert!(svg.contains("&lt;small&gt;") && !svg.contains("big"));
    assert!(svg.contains(">1 curve hidden.<"));
}

#[test]
fn a_figure_has_the_notes_and_names_what_a_log_scale_loses() {
    let curves = [("a", 3.0), ("none", 0.0)]
        .map(|(name, y)| series(name, Kind::Steps, &[0.0, 1.0], &[0.0, y]));
    let notes = vec!["Dashed: <pinned> run, ".repeat(9) + "k = 5 (now 20)."];
    let mut plot = plot(Chart { notes: notes.clone(), ..chart((0.0, 1.0), curves.into()) });
    assert_eq!(plot.notes(), notes[0]);
    plot.set_log(true);
    assert_eq!(plot.notes(), format!("{} Never above 0, and so off this scale: none.", notes[0]));
    let figure = plot.figure(Theme::Light);
    assert_clean(&figure, "notes");
    let words: Vec<_> = figure.texts().map(|text| &*text.text).collect();
    assert!(words.join(" ").ends_with(&plot.notes()));
}

#[test]
fn a_phase_plot_goes_back_and_forth_and_reads_out_the_time() {
    let kind = Kind::Path { times: Rc::new(vec![0.0, 0.5, 1.0, 1.5]), is_pinned: false };
    let (x, y) = ([10.0, 87.0, 40.0, 0.0], [1.0, 2.0, 9.0, 3.0]);
    let series = vec![series("", kind, &x, &y)];
    let mut plot =
        plot(Chart { x_label: "prey".into(), y_label: "fox".into(), series, ..Chart::default() });
    let path = curves(&plot).remove(0);
    assert_eq!(path.iter().map(|it| it.x).collect::<Vec<_>>(), x.map(|x| plot.pixel_of(x)));
    assert!(path.iter().all(|&it| plot.area().contains(it)));
    assert_eq!(plot.tip(path[2].moved(5.0, 5.0)).unwrap().text(), "time = 1. prey 40, fox 9.");
    assert_eq!(
        plot.summary(),
        "Plot of fox against prey from 0 to 100. At time = 1.5. prey 0, fox 3."
    );
    plot.set_log(true);
    assert_eq!(curves(&plot)[0].len(), 3);
    assert!(plot.summary().contains("from 10 to 100"));
    assert_clean(&plot.figure(Theme::Dark), "phase");
}

#[test]
fn zooming_keeps_the_time_under_the_pointer() {
    let mut plot = plot(chart((0.0, 100.0), Vec::new()));
    let anchor = Point::new(plot.pixel_of(30.0), 50.0);
    plot.zoom_by(10.0, anchor);
    assert!((plot.x_at(anchor.x) - 30.0).abs() < 1e-9 && (plot.zoom() - 10.0).abs() < 1e-9);
    plot.pan(1e9);
    assert_eq!(plot.x_at(0.0), 0.0);
}

#[test]
fn labels_never_collide_whatever_the_numbers() {
    let values =
        [0.0, 5e-324, 3e-9, 0.3, 7.0, -1234.5, 99_999.0, 4e15, f64::MAX, f64::MIN, f64::NAN];
    let pane = Pane { size: Size::new(340.0, 200.0), ..PANE };
    for (a, b) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
        let (x, y) = ([a.min(b), a.max(b)], [a, b]);
        let band = Kind::Band { high: Rc::new(vec![b]) };
        let path = Kind::Path { times: Rc::new(Vec::new()), is_pinned: false };
        let kinds = [Kind::Steps, Kind::Line, Kind::Dashed, Kind::Points, Kind::Bars, band, path];
        for (kind, log) in kinds.iter().flat_map(|kind| [(kind, false), (kind, true)]) {
            let chart = chart((a, b), vec![series(&"long ".repeat(40), kind.clone(), &x, &y)]);
            let mut plot = Plot::new(pane);
            plot.set_chart(Chart { log_x: log, ..chart });
            plot.set_log(log);
            for zoom in [1.0, 1e4] {
                plot.zoom_by(zoom, Point::new(200.0, 0.0));
                let case = format!("{a:e}, {b:e}, {kind:?}, log {log}, zoom {zoom}");
                assert_clean(&plot.figure(Theme::Light), &case);
                assert!(!plot.summary().contains("NaN"), "{case}");
            }
        }
    }
}

#[test]
fn hundreds_of_curves_give_a_bounded_scene_and_read_out() {
    let x: Vec<_> = (0..1000).map(f64::from).collect();
    let curve = |at: u32| {
        let y: Vec<_> = x.iter().map(|x| f64::from(at) + x % 3.0).collect();
        series(&format!("c{at}"), Kind::Steps, &x, &y)
    };
    let plot = plot(chart((0.0, 1000.0), (0..400).map(curve).collect()));
    assert!(curves(&plot).iter().map(Vec::len).sum::<usize>() < 100_000);
    let tip = plot.tip(Point::new(300.0, plot.area().bottom())).unwrap();
    assert!(tip.sections[0].rows.len() == 10 && tip.sections[0].rows[0].name == "c0");
    assert_clean(&plot.figure(Theme::Light), "400 curves");
}

#[test]
fn a_heat_map_reads_out_the_cell_under_the_pointer() {
    let map = HeatMap {
        x_label: "k".into(),
        y_label: "n".into(),
        value_label: "mean".into(),
        x: vec![0.1, 1.0, 10.0],
        y: vec![5.0, 20.0],
        values: vec![1.0, 2.0, 3.0, 4.0, f64::NAN, 6.0],
    };
    let heat = HeatPlot::new(&map, PANE);
    assert_clean(&heat.scene(Theme::Light), "heat map");
    let tip = heat.tip(heat.cell_at(Point::new(480.0, 40.0)).unwrap()).unwrap();
    assert_eq!(tip.text(), "mean = 6. k 10, n 20.");
    assert_clean(&HeatPlot::new(&HeatMap::default(), PANE).scene(Theme::Dark), "empty");
}
