package qbf

import "fmt"

// longestWord bounds what counts as a number, leading zeros included, and what a message quotes.
const longestWord = 40

// parseNumber reads a decimal number, with or without a sign, of magnitude at most limit.
func parseNumber(word []byte, limit int64) (int64, error) {
	digits := word
	if len(word) > 1 && (word[0] == '-' || word[0] == '+') {
		digits = word[1:]
	}
	var number int64
	for _, c := range digits {
		if c-'0' > 9 {
			return 0, fmt.Errorf("%s is not a number", quote(word))
		}
		number = min(10*number+int64(c-'0'), limit+1)
	}
	if number > limit || len(word) > longestWord {
		return 0, fmt.Errorf("the number %s is past 32 bits: the limit is %d", quote(word), limit)
	}
	if word[0] == '-' {
		return -number, nil
	}
	return number, nil
}

// quote makes a word short and safe to print, and shows look-alikes of ASCII for what they are.
func quote(word []byte) string {
	if len(word) > longestWord {
		return fmt.Sprintf("%+q...", word[:longestWord])
	}
	return fmt.Sprintf("%+q", word)
}
