package main

import (
	"reflect"
	"regexp"
	"strings"

	"github.com/dgfast/dgfast/cmd/internal/flagtext"
	"github.com/dgfast/dgfast/engine"
)

// key returns the key in JSON, and the keyword in Python, for a flag's name.
func key(name string) string { return strings.ReplaceAll(name, "-", "_") }

// keyword writes an option that a message mentions.
func keyword(option engine.Option) string {
	switch {
	case flagtext.Negated(option):
		return key(option.Name) + "=False"
	case flagtext.FieldsOf(new(engine.Options), option).Switch != nil:
		return key(option.Name) + "=True"
	}
	return key(option.Name) + "="
}

// subject writes the option that an error is about.
func subject(option engine.Option) string {
	if flagtext.Negated(option) {
		return keyword(option)
	}
	return key(option.Name)
}

// keywordOf returns the keyword for the name of any flag that the library takes, and otherwise "".
func keywordOf(name string) string {
	if option, ok := optionsByKey[key(name)]; ok {
		return keyword(option)
	}
	for _, field := range append(reflect.VisibleFields(reflect.TypeFor[reading]()), reflect.VisibleFields(reflect.TypeFor[ranking]())...) {
		switch {
		case field.Tag.Get("json") != key(name):
		case field.Type.Kind() == reflect.Bool:
			return key(name) + "=True"
		default:
			return key(name) + "="
		}
	}
	return ""
}

var (
	flagWord  = regexp.MustCompile(`^(\(?)--([a-z-]+)(.*)$`)
	valueWord = regexp.MustCompile(`^(['\d]|\w+,\w)`) // quoted, a number or a list
	// A message quotes the user's text, which counts as one word whatever it holds.
	oneWord = regexp.MustCompile(`(?:"(?:\\.|[^"\\])*"|[^ ])*`)
)

// asKeywords rewrites the advice of the file readers and of the ranking, which give it as flags to paste.
func asKeywords(message string) string {
	var text strings.Builder
	words := oneWord.FindAllString(message, -1)
	for i, word := range words {
		next, space := "", ""
		if i+1 < len(words) {
			next, space = words[i+1], " "
		}
		if parts := flagWord.FindStringSubmatch(word); parts != nil && keywordOf(parts[2]) != "" {
			word = parts[1] + keywordOf(parts[2]) + parts[3]
			switch {
			case strings.HasSuffix(word, "=") && valueWord.MatchString(next):
				space = ""
			case strings.HasSuffix(word, "=True") && strings.HasPrefix(next, "--"):
				space = ", "
			}
		}
		text.WriteString(word + space)
	}
	return text.String()
}

func allAsKeywords(messages []string) (all []string) {
	for _, message := range messages {
		all = append(all, asKeywords(message))
	}
	return all
}
