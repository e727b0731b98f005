package plots

import (
	"cmp"
	"image/color"
	"io"
	"math"
	"os"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Curve is a named line. The zero value is empty.
type Curve struct {
	Name string
	// Twin draws the curve dashed, in the colour of the one before it.
	Twin bool

	points        plotter.XYs
	added, stride int
}

// Add appends a point. A long curve keeps evenly spaced points and its last one,
// so its memory is bounded.
func (c *Curve) Add(x, y float64) {
	const most = 1024
	c.stride = max(c.stride, 1)
	if c.added > 0 && (c.added-1)%c.stride != 0 {
		c.points = c.points[:len(c.points)-1] // it was kept only for being the last
	}
	c.points = append(c.points, plotter.XY{X: x, Y: y})
	if len(c.points) > most && c.added%c.stride == 0 {
		for i := range most/2 + 1 {
			c.points[i] = c.points[2*i]
		}
		c.points, c.stride = c.points[:most/2+1], 2*c.stride
	}
	c.added++
}

// Chart is some curves over a logarithmic y axis.
type Chart struct {
	Title, X, Y string // the title, and the names of the axes
	LogX        bool
	Curves      []Curve
}

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

// Draw writes the chart as "svg" or "png". A y below float64's resolution, such
// as a gap of 0, is drawn at that resolution.
func (c Chart) Draw(w io.Writer, format string) error {
	const floor, fewPoints = 1e-16, 30
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.X, c.Y
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	legend := plot.NewLegend()
	style := -1
	for _, curve := range c.Curves {
		if !curve.Twin || style < 0 {
			style++
		}
		var shown plotter.XYs
		for _, point := range curve.points {
			if point.X > 0 || !c.LogX {
				shown = append(shown, plotter.XY{X: point.X, Y: max(point.Y, floor)})
			}
		}
		if len(shown) == 0 {
			continue
		}
		line, dots, err := plotter.NewLinePoints(shown)
		if err != nil {
			return err
		}
		line.Color, line.Width, line.Dashes = palette[style%len(palette)], 1.5, plotutil.Dashes(style/len(palette))
		dots.Color, dots.Shape = line.Color, draw.CircleGlyph{}
		if curve.Twin {
			line.Dashes, dots.Shape = []vg.Length{4, 3}, draw.RingGlyph{}
		}
		p.Add(line)
		if len(shown) <= fewPoints {
			p.Add(dots)
		}
		legend.Add(curve.Name, line)
	}
	makeLogarithmic(&p.Y)
	if c.LogX {
		makeLogarithmic(&p.X)
	}
	return drawBeside(w, format, p, legend)
}

// Save writes the chart to an SVG file.
func (c Chart) Save(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return cmp.Or(c.Draw(f, "svg"), f.Close())
}

// drawBeside puts the legend to the right of the plot, where it hides no curve.
func drawBeside(w io.Writer, format string, p *plot.Plot, legend plot.Legend) error {
	const width, height, margin = 8 * vg.Inch, 4 * vg.Inch, vg.Inch / 8
	canvas, err := draw.NewFormattedCanvas(width, height, format)
	if err != nil {
		return err
	}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	inner := draw.Crop(whole, margin, -margin, margin, -margin)
	legend.Top, legend.Left = true, true
	room := 1.2 * legend.Rectangle(inner).Size().X // an SVG viewer may substitute a wider font
	p.Draw(draw.Crop(inner, 0, -room-margin, 0, 0))
	legend.Draw(draw.Crop(inner, inner.Size().X-room, 0, 0, -2*margin))
	_, err = canvas.WriteTo(w)
	return err
}

func makeLogarithmic(a *plot.Axis) {
	if a.Min > a.Max { // there are no points
		a.Min, a.Max = 1, 1
	}
	if a.Max < 3*a.Min {
		a.Min, a.Max = a.Min/1.6, a.Max*1.6
	}
	a.Scale, a.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
}

// logTicks labels the powers of ten, and 2 and 5 times them on a short axis.
func logTicks(low, high float64) (ticks []plot.Tick) {
	decades := math.Log10(high / low)
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for _, digit := range []float64{1, 2, 5} {
			tick := plot.Tick{Value: digit * math.Pow10(power)}
			if digit == 1 && (decades < 10 || power%2 == 0) || decades < 3 {
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}
