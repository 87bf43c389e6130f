package project

import (
	"probe101/engine/message"
	"probe101/project/internal/computer/fonts"
)

// MissingFont names the remedy for a text whose Chinese characters this computer cannot draw. For any other it is empty.
func MissingFont(text string) message.Text {
	if fonts.LacksChinese(text) {
		return fonts.Remedy
	}
	return ""
}
