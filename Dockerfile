# Cross-compiles on the builder's own platform:
#   docker buildx build --platform linux/amd64,linux/arm64 -t marina .
FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY cmd cmd
COPY internal internal
COPY pkg pkg
COPY services services
COPY web web
ARG TARGETARCH VERSION
RUN CGO_ENABLED=0 GOARCH=$TARGETARCH go build -trimpath -tags nomsgpack \
    -ldflags "-s -w -X github.com/marina-freight/marina/internal/app.version=$VERSION" -o /marina ./cmd/marina
RUN mkdir -p /image/tmp && chmod 1777 /image/tmp

FROM scratch
COPY --from=build /image /
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /marina /marina
USER 65532:65532
EXPOSE 8080 8081 9090
ENTRYPOINT ["/marina"]
