apiVersion: apps/v1
kind: Deployment
metadata:
  name: hullsweep-page
spec:
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: hullsweep, app.kubernetes.io/component: page }
  template:
    metadata:
      labels: { app.kubernetes.io/name: hullsweep, app.kubernetes.io/component: page }
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: page
          image: hullsweep
          args: [up, --slots=0, --page-host=0.0.0.0, --port=8080, --allow-host=hullsweep-page]
          envFrom:
            - secretRef: { name: hullsweep-services }
          env:
            - name: HULLSWEEP_PAGE_TOKEN
              valueFrom:
                secretKeyRef: { name: hullsweep-page, key: token }
          ports:
            - { name: http, containerPort: 8080 }
          readinessProbe:
            # The icon needs no token.
            httpGet: { path: /icon.svg, port: http }
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: hullsweep-page
spec:
  selector: { app.kubernetes.io/name: hullsweep, app.kubernetes.io/component: page }
  ports:
    - { name: http, port: 8080, targetPort: http }
---
# The token travels over plain HTTP, so this admits no pod. kubectl port-forward still reaches the page.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: hullsweep-page
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: hullsweep, app.kubernetes.io/component: page }
  policyTypes: [Ingress]
