package phrase

import (
	"fmt"
	"strconv"

	"github.com/pcgsgrid/pcgsgrid/internal/evaluate/cell"
)

// Brief shows the value of one of [cell.Columns] in a table of the terminal.
func Brief(value any) string {
	switch v := value.(type) {
	case nil:
		return "–"
	case cell.Number:
		return Norm(&v)
	case cell.Amount:
		return Amount(float64(v))
	case cell.Seconds:
		return Seconds(float64(v))
	case cell.Cost:
		return Amount(v.Total)
	case cell.Score:
		text := "–"
		if v.Known {
			text = strconv.Itoa(v.Points)
		}
		if v.Doubtful {
			text += " doubtful"
		}
		return text
	}
	return fmt.Sprint(value)
}

// Full is like [Brief], for where there is room.
func Full(value any) string {
	switch v := value.(type) {
	case int:
		return Int(v)
	case cell.Cost:
		return fmt.Sprintf("%s (set-up %s)", Amount(v.Total), Amount(v.Setup))
	}
	return Brief(value)
}
