apiVersion: v2
name: marina
description: A multi-tenant REST API for boats, the loads they carry and their owners
type: application
version: 0.3.0
appVersion: 0.3.0
kubeVersion: ">=1.27.0-0"
