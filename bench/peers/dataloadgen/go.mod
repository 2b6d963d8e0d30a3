module finds

go 1.21

require github.com/vikstrous/dataloadgen v0.0.10

require (
	go.opentelemetry.io/otel v1.11.1 // indirect
	go.opentelemetry.io/otel/trace v1.11.1 // indirect
)
