module github.com/whittle-bpm/whittle/bench

go 1.26.8

require (
	github.com/crillab/gophersat v1.4.0
	github.com/whittle-bpm/whittle v0.0.0
)

require (
	github.com/dalzilio/rudd v1.1.1-0.20230806153452-9e08a6ea8170
	golang.org/x/text v0.44.0 // indirect
	gopkg.in/yaml.v3 v3.0.1 // indirect
)

replace github.com/whittle-bpm/whittle => ../
