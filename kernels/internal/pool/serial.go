package pool

import (
	"cmp"
	"path"
	"runtime"
	"slices"
	"strings"
	"time"
)

// SerialPart is a place in the code that does not keep all threads busy.
type SerialPart struct {
	Name string
	Time time.Duration // what it takes beyond an even share of its work
}

// Serial lists where t loses time on so many threads, the worst first.
// Where forks nest it follows the longest task.
func (t *Task) Serial(threads int) []SerialPart {
	l := losses{threads: threads, names: map[site]string{{}: "the end"}, lost: map[string]time.Duration{}}
	l.follow(t, "the start", "the end")
	parts := make([]SerialPart, 0, len(l.lost))
	for name, lost := range l.lost {
		parts = append(parts, SerialPart{name, lost})
	}
	slices.SortFunc(parts, func(a, b SerialPart) int { return cmp.Or(cmp.Compare(b.Time, a.Time), cmp.Compare(a.Name, b.Name)) })
	return parts
}

type losses struct {
	threads int
	names   map[site]string
	lost    map[string]time.Duration
}

func (l *losses) follow(t *Task, previous, end string) {
	for _, s := range t.Steps {
		name := l.name(s.site)
		l.add("from "+previous+" to "+name, s.Before, s.Before)
		if longest := l.longest(s.Tasks); len(longest.Steps) > 0 {
			l.follow(longest, name, "the end of "+name)
		} else {
			fork := Task{Steps: []Step{{Tasks: s.Tasks}}}
			l.add("few or uneven tasks in "+name, fork.On(l.threads), fork.Work())
		}
		previous = name
	}
	l.add("from "+previous+" to "+end, t.Last, t.Last)
}

func (l *losses) add(name string, taken, work time.Duration) {
	l.lost[name] += taken - work/time.Duration(l.threads)
}

func (l *losses) longest(tasks []Task) (longest *Task) {
	most := time.Duration(-1)
	for i := range tasks {
		taken := tasks[i].Last
		if len(tasks[i].Steps) > 0 {
			taken = tasks[i].On(l.threads)
		}
		if taken > most {
			longest, most = &tasks[i], taken
		}
	}
	return longest
}

// name returns the function that forked, passing over those that only hand its tasks on.
func (l *losses) name(s site) string {
	if name, known := l.names[s]; known {
		return name
	}
	name := ""
	for frames, more := runtime.CallersFrames(s[:]), true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		name = strings.NewReplacer("(*", "", ")", "", "[...]", "").Replace(path.Base(frame.Function))
		if !slices.Contains([]string{".Each", ".Try", ".Spans", ".spans", ".reduce", ".Over", ".Both"}, path.Ext(name)) {
			break
		}
	}
	name, _, _ = strings.Cut(name, ".func")
	l.names[s] = name
	return name
}
