package cli

import (
	"fmt"
	"math"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/dgfast/dgfast/engine"
)

// barSteps is the bar's resolution. It is never filled, which would end it.
const barSteps = 1000

// progress shows the state of a run on stderr: as one live line on a terminal,
// or as a log with -v. It draws by the clock, so the time moves on during a long
// iteration.
type progress struct {
	began   time.Time
	verbose bool
	bar     *progressbar.ProgressBar // nil in a pipe
	stop    chan struct{}
	drawing sync.WaitGroup

	mu       sync.Mutex
	state    engine.Progress
	share    float64
	bytes    int64
	firstGap float64
	warned   bool
}

func newProgress(quiet, verbose bool) *progress {
	const drawEvery, logEvery = 100 * time.Millisecond, time.Second
	p := &progress{began: time.Now(), verbose: verbose, stop: make(chan struct{}), state: engine.Progress{Phase: "loading"}}
	switch {
	case verbose:
		p.every(logEvery, p.log)
	case !quiet && onTerminal():
		p.bar = progressbar.NewOptions(barSteps+1, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
		p.every(drawEvery, p.draw)
	}
	return p
}

func onTerminal() bool { return term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb" }

func (p *progress) every(period time.Duration, show func()) {
	p.drawing.Go(func() {
		for tick := time.Tick(period); ; {
			select {
			case <-p.stop:
				return
			case <-tick:
				p.mu.Lock()
				show()
				p.mu.Unlock()
			}
		}
	})
}

func (p *progress) text() string {
	s, elapsed := p.state, time.Since(p.began).Seconds()
	switch {
	case p.firstGap > 0:
		return fmt.Sprintf("%.1f s  %s  gap %.3g, target %.3g  iteration %d", elapsed, s.Phase, s.Gap, s.Target, s.Iteration)
	case s.Phase == "loading" && p.bytes > 0:
		return fmt.Sprintf("%.1f s  loading  %d MB read", elapsed, p.bytes/1e6)
	}
	return fmt.Sprintf("%.1f s  %s", elapsed, s.Phase)
}

func (p *progress) log() { fmt.Fprintln(os.Stderr, p.text()) }

const barWidth = 12

func (p *progress) draw() {
	const aroundBar = 11 // the percentage, the frame and the spaces
	text := p.text()
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 0 {
		text = text[:min(len(text), max(0, width-barWidth-aroundBar))] // a wrapped line cannot be redrawn
	}
	_ = p.bar.Set(int(barSteps * p.share)) // progress that cannot be shown is no failure
	p.bar.Describe(text)
}

func (p *progress) loaded(share float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.share = share
}

func (p *progress) read(bytes, size int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.bytes = bytes
	if size > 0 {
		p.share = min(1, float64(bytes)/float64(size))
	}
}

// solving measures the way from the first gap to the target on a log scale.
func (p *progress) solving(s engine.Progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	changed := s.Phase != p.state.Phase
	p.state, p.share = s, 0
	if p.firstGap == 0 {
		p.firstGap = s.Gap
	}
	if share := math.Log(p.firstGap/s.Gap) / math.Log(p.firstGap/s.Target); share > 0 {
		p.share = min(share, 1)
	}
	if changed && p.verbose {
		p.log()
	}
}

func (p *progress) warn(format string, args ...any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.clear()
	warn(format, args...)
}

func (p *progress) warnOnce(format string, args ...any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.warned {
		p.clear()
		warn(format, args...)
	}
	p.warned = true
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()                      // as in draw
		_, _ = os.Stderr.WriteString("\x1b[K") // the terminal may have echoed a ^C
	}
}

func (p *progress) close() {
	close(p.stop)
	p.drawing.Wait()
	p.clear()
}
